import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { optionHint } from '../option-hint.ts';
import type { Selection } from '../selection.ts';
import { type Choice, chooseReading } from './choose.ts';
import type { InputColumn } from './columns.ts';
import { declaredChoice } from './declared.ts';

interface Doubt {
  readonly option: NonNullable<Choice['doubt']>;
  readonly example: string | undefined;
}

/** Set when every value seen so far can be read in two ways. */
export function doubtOf(reader: Reader, column: InputColumn): Doubt | undefined {
  const within = (shape: Shape): Doubt | undefined => {
    if (shape.kind === 'list' || shape.kind === 'map') return within(shape.item);
    if (shape.kind === 'struct') return shape.fields.map((field) => within(field.shape)).find(Boolean);
    if (shape.kind !== 'value' || shape.example === undefined) return undefined;
    const { doubt } = column.declared ? declaredChoice(reader, column.type, shape) : chooseReading(reader, shape);
    return doubt && { option: doubt, example: shape.example };
  };
  return column.origin === 'file' ? within(column.shape) : undefined;
}

/** A doubt stops only a query that uses the column. */
export function refuseDoubts(reader: Reader, { inFiles }: Selection): void {
  for (const column of inFiles) {
    const doubt = doubtOf(reader, column);
    if (!doubt) continue;
    const hint = (value: string): string => optionHint(reader, doubt.option, value);
    const [cause, ways] =
      doubt.option === 'decimal'
        ? [
            'the comma may mark decimals or thousands',
            `${hint('comma')} for decimals or ${hint('point')} for thousands`,
          ]
        : ['the day or the month may come first', `${hint('dmy')} for day first or ${hint('mdy')} for month first`];
    throw new PintailError(
      `Input "${reader.input}", column "${column.name}": "${doubt.example}" is ambiguous, as ${cause}.\n` +
        `Say which with ${ways}, or read it as text with ${optionHint(reader, 'types', `${column.name}:text`)}.`,
    );
  }
}
