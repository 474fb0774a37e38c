import type { Reader } from '../../protocol/reader.ts';
import type { Source } from '../../protocol/source.ts';
import { titleOf } from '../formats/csv/log-layout.ts';
import { ambiguityOf } from './ambiguity.ts';
import { columnsOf, type InputColumn } from './columns.ts';
import { declaredNotation } from './declared.ts';
import { inferType } from './infer-type.ts';

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ',': 'comma',
  ';': 'semicolon',
  '\t': 'tab',
  '|': 'bar',
  '\x01': 'ctrl-a',
  '': 'none',
};

const NOTATIONS: readonly (readonly [RegExp, string])[] = [
  [/^amount.*,$/, 'has amounts with decimal commas'],
  [/^amount/, 'has amounts such as $5, (7.5) or 7.5-, or other digits than 0 to 9'],
  [/,$/, 'has decimal commas'],
  [/\.$/, 'has numbers with thousands marks, signs or padding'],
  [/either/, 'has both decimal points and decimal commas'],
  [/dmy$/, 'has the day first'],
  [/mdy$/, 'has the month first'],
];

/** Brings the parts of a source that follow from its reader up to date. */
export function withReader(source: Omit<Source, 'reader' | 'columns' | 'guesses'>, reader: Reader): Source {
  const columns = columnsOf(reader);
  const settings = reader.table ? [] : guessedOptions(reader, source.encodings);
  const guesses = [
    ...(source.notes ?? []),
    ...(settings.length > 0 ? [settings.join(', ')] : []),
    ...(source.firstEmpty ? [emptyFiles(source.firstEmpty, source.objectCount - source.objects.length)] : []),
    ...(source.totalsIn ? [`${source.totalsIn} ends with what looks like a row of totals, which is read as data`] : []),
    ...columns.flatMap((column) => columnGuess(reader, column) ?? []),
    ...(source.whole.length > 0
      ? [`read in one piece: ${source.whole.slice(0, 3).join(', ')}${source.whole.length > 3 ? ', ...' : ''}`]
      : []),
  ];
  return { ...source, reader, guesses, columns: columns.map(({ name, type }) => ({ name, type })) };
}

function emptyFiles(first: string, count: number): string {
  return count === 1 ? `${first} is empty` : `${count} files are empty, the first of them ${first}`;
}

/** Written as the options that would change them. */
function guessedOptions({ format, layout, options, framing, folders }: Reader, encodings: readonly string[]): string[] {
  const guesses: string[] = [];
  const guess = (option: keyof typeof options, value: string): void => {
    if (options[option] === undefined) guesses.push(`${option}=${value}`);
  };
  if (layout?.standard && !options.format) guesses.push(`read as ${titleOf(layout.standard)}`);
  else guess('format', framing === 'lines' ? 'jsonl' : format);
  if (layout && format === 'csv' && (layout.standard ?? 'hive') === 'hive') {
    const { delimiter, quote, escape: escapeCharacter } = layout.dialect;
    guess('delimiter', DELIMITER_NAMES[delimiter] ?? delimiter);
    guess('header', String(layout.header));
    if (layout.preamble > 0) guess('skip', String(layout.preamble));
    if (quote === '') guess('quote', 'none');
    if (escapeCharacter === '\\') guess('escape', 'backslash');
  }
  if (encodings.length > 0) guess('encoding', encodings.join(' and '));
  if (folders.length > 0) guess('hive', `true (${folders.map(({ key }) => key).join(', ')})`);
  return guesses;
}

function columnGuess(reader: Reader, column: InputColumn): string | undefined {
  const { name, shape, declared, type } = column;
  if (shape.kind !== 'value' || column.origin !== 'file') return undefined;
  const ambiguity = ambiguityOf(reader, column);
  if (ambiguity) return `"${name}" is ambiguous ("${ambiguity.example}"), and needs the option ${ambiguity.option}`;
  const { candidate } = declared ? declaredNotation(reader, type, shape) : inferType(reader, shape);
  const notation = NOTATIONS.find(([pattern]) => pattern.test(candidate?.name ?? ''));
  if (notation) return `"${name}" ${notation[1]}`;
  if (!declared && (shape.currencies?.length ?? 0) > 1 && Math.max(...Object.values(shape.hits)) === shape.seen)
    return `"${name}" is text, because it has amounts in several currencies (${shape.currencies})`;
  const mostlyNumbers = !declared && !candidate && !shape.quoted && (shape.hits.double ?? 0) * 2 >= shape.seen;
  return mostlyNumbers
    ? `"${name}" is text, because of ${shape.example === undefined ? 'values such as codes with leading zeros' : JSON.stringify(shape.example)}`
    : undefined;
}
