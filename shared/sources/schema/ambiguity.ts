import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { optionHint } from '../option-hint.ts';
import type { Selection } from '../selection.ts';
import type { InputColumn } from './columns.ts';
import { declaredNotation } from './declared.ts';
import { type Inference, inferType } from './infer-type.ts';

interface Ambiguity {
  readonly option: NonNullable<Inference['ambiguity']>;
  readonly example: string | undefined;
}

/** Set when every value seen so far can be read in two ways. */
export function ambiguityOf(reader: Reader, column: InputColumn): Ambiguity | undefined {
  const within = (shape: Shape): Ambiguity | undefined => {
    if (shape.kind === 'list' || shape.kind === 'map') return within(shape.item);
    if (shape.kind === 'struct') return shape.fields.map((field) => within(field.shape)).find(Boolean);
    if (shape.kind !== 'value' || shape.example === undefined) return undefined;
    const { ambiguity } = column.declared ? declaredNotation(reader, column.type, shape) : inferType(reader, shape);
    return ambiguity && { option: ambiguity, example: shape.example };
  };
  return column.origin === 'file' ? within(column.shape) : undefined;
}

/** An ambiguous column fails only a query that uses it. */
export function refuseAmbiguous(reader: Reader, { inFiles }: Selection): void {
  for (const column of inFiles) {
    const ambiguity = ambiguityOf(reader, column);
    if (!ambiguity) continue;
    const hint = (value: string): string => optionHint(reader, ambiguity.option, value);
    const [cause, ways] =
      ambiguity.option === 'decimal'
        ? [
            'the comma may mark decimals or thousands',
            `${hint('comma')} for decimals or ${hint('point')} for thousands`,
          ]
        : ['the day or the month may come first', `${hint('dmy')} for day first or ${hint('mdy')} for month first`];
    throw new PintailError(
      `Input "${reader.input}", column "${column.name}": "${ambiguity.example}" is ambiguous, as ${cause}.\n` +
        `Say which with ${ways}, or read it as text with ${optionHint(reader, 'types', `${column.name}:text`)}.`,
    );
  }
}
