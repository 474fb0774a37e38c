import type { Reader } from '../../protocol/reader.ts';
import type { ValueShape } from '../../protocol/shape.ts';
import type { Source } from '../../protocol/source.ts';
import { quoteName, quoteText } from '../../sql/quote.ts';
import { titleOf } from '../formats/csv/log-layout.ts';
import { optionHint } from '../option-hint.ts';
import { ambiguityOf } from './ambiguity.ts';
import { AMOUNT } from './candidates.ts';
import { columnsOf, type InputColumn } from './columns.ts';
import { declaredNotation } from './declared.ts';
import { BRACKETED } from './infer-shapes.ts';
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

const UNIT = String.raw`%|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|[A-Z]{1,2}\$`;
const WITH_UNIT = new RegExp(String.raw`^(${UNIT}) ?-?[\d.]+$|^-?[\d.]+ ?(${UNIT})$`);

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
  const cause = declared || candidate || shape.quoted ? undefined : whyNotNumbers(reader, name, shape);
  return cause && `"${name}" is text, because ${cause}`;
}

/** For a column of text that its reader may well have expected to hold numbers. */
function whyNotNumbers(reader: Reader, name: string, shape: ValueShape): string | undefined {
  const { hits, seen, currencies = '', example } = shape;
  const shown = JSON.stringify(example);
  const declare = optionHint(reader, 'types', `${name}:double`);
  const amounts = Math.max(hits[`${AMOUNT}double.`] ?? 0, hits[`${AMOUNT}double,`] ?? 0);
  if (currencies.length > 1 && amounts === seen) return `it has amounts in several currencies (${currencies})`;
  if (hits[BRACKETED] === seen)
    return `values such as ${shown} may be codes: ${declare} reads them as negative numbers`;
  const unit = WITH_UNIT.exec(example ?? '')
    ?.slice(1)
    .find(Boolean);
  if (unit) return `of the unit in ${shown}: use replace(${quoteName(name)}, ${quoteText(unit)}, '')::DOUBLE`;
  if ((hits.double ?? 0) * 2 >= seen) return `of ${shown ?? 'values such as codes with leading zeros'}`;
  if (currencies && amounts * 2 >= seen) return `not all of its values are amounts: ${declare} finds the others`;
  return undefined;
}
