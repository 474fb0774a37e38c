import type { Reader } from '../../protocol/reader.ts';
import type { Shape, ValueShape } from '../../protocol/shape.ts';
import { AMOUNT, amountCandidates, candidatesFor, TIMESTAMPTZ, type TypeCandidate } from './candidates.ts';
import { BRACKETED } from './infer-shapes.ts';

export interface Inference {
  /** Undefined for text. */
  readonly candidate?: TypeCandidate;
  /** The option that would decide, when another candidate fits as well and gives other values. */
  readonly ambiguity?: 'decimal' | 'dateFormat';
}

/** Schema inference for one column that has no declared type. */
export function inferType(reader: Reader, shape: ValueShape): Inference {
  const json = reader.format === 'json';
  const fits = (name: string): boolean => shape.hits[name] === shape.seen;
  const allowed = ({ name, family }: TypeCandidate): boolean => {
    if (!fits(name)) return false;
    if (family === 'amount' && (!hasAmounts(shape, name) || fits(BRACKETED))) return false;
    if (family === 'number' || family === 'amount' || family === 'boolean') {
      if (shape.quoted) return false;
      // Without other signs of a decimal comma, 192.168.100.200 and 600 100 200 are not numbers.
      if (name.endsWith(',')) return !fits(name.replace('double', 'integer')) || leansToComma(reader);
    }
    return name !== 'uuid' || json;
  };
  const choice = withCurrency(shape, first(reader, preferred(reader).filter(allowed)));
  // As in DuckDB, JSON's instants are plain timestamps, in UTC.
  if (!json || choice.candidate?.type !== TIMESTAMPTZ) return choice;
  const { candidate } = choice;
  return {
    candidate: { ...candidate, type: 'TIMESTAMP', parse: (value) => `CAST(${candidate.parse(value)} AS TIMESTAMP)` },
  };
}

/** A declared column's notation is that of most of its sampled values. Values in another are bad rows. */
export function inferNotation(reader: Reader, shape: Shape, family: 'number' | 'day'): Inference {
  const hits = ({ name }: TypeCandidate): number => (shape.kind === 'value' ? (shape.hits[name] ?? 0) : 0);
  const wanted = family === 'number' ? /^(amount )?double/ : /^timestamp/;
  const candidates = preferred(reader).filter(
    ({ name, family }) => wanted.test(name) && (family !== 'amount' || hasAmounts(shape, name)),
  );
  const most = Math.max(...candidates.map(hits));
  const best = candidates.filter((candidate) => hits(candidate) === most);
  const { decimal, dateFormat } = reader.options;
  const stated = best.find(({ name }) => name === `timestamp ${dateFormat}` || name === `double${decimal}`);
  return withCurrency(shape, first(reader, stated ? [stated] : best));
}

/** Whether the amount candidate accepts more than plain numbers, and the amounts are in one currency at most. */
function hasAmounts(shape: Shape, name: string): boolean {
  if (shape.kind !== 'value' || (shape.currencies?.length ?? 0) > 1) return false;
  return (shape.hits[name] ?? 0) > (shape.hits[name.slice(AMOUNT.length)] ?? 0);
}

/** Narrows an amount to the column's own currency, so that another one, beyond the sample, does not pass. */
function withCurrency(shape: Shape, inference: Inference): Inference {
  const { family, name } = inference.candidate ?? {};
  if (family !== 'amount' || shape.kind !== 'value') return inference;
  const candidate = amountCandidates(shape.currencies ?? '').find((other) => other.name === name);
  return { ...inference, candidate };
}

/** The decimal mark and the order of day and month, from the unambiguous columns. They then decide the ambiguous ones. */
export function inferLocale(reader: Reader): Pick<Reader, 'decimal' | 'dateOrder'> {
  const shapes = reader.fields.flatMap(({ shape }) => (shape.kind === 'value' ? [shape] : []));
  const shows = (name: string, rival: string): boolean =>
    shapes.some(({ hits, seen }) => hits[name] === seen && hits[rival] !== seen);
  const oneOf = <T extends string>(prefix: string, a: T, b: T): T | undefined => {
    const [showsA, showsB] = [shows(prefix + a, prefix + b), shows(prefix + b, prefix + a)];
    return showsA === showsB ? undefined : showsA ? a : b;
  };
  const { decimal, dateFormat } = reader.options;
  // Between commas, a stray "1,5" says nothing about the 1.234 in another column.
  const seen = reader.layout?.dialect.delimiter === ',' ? '.' : oneOf('double', '.', ',');
  return {
    decimal: decimal ?? seen,
    dateOrder: dateFormat === 'dmy' || dateFormat === 'mdy' ? dateFormat : oneOf('timestamp ', 'dmy', 'mdy'),
  };
}

function leansToComma({ decimal, layout }: Reader): boolean {
  return decimal === ',' || (decimal === undefined && layout?.dialect.delimiter === ';');
}

function preferred(reader: Reader): TypeCandidate[] {
  const { decimal, dateFormat } = reader.options;
  const ruledOut = ({ name }: TypeCandidate): boolean =>
    (decimal !== undefined && name === 'either') ||
    (decimal === '.' && name.endsWith(',')) ||
    (decimal === ',' && name.endsWith('.')) ||
    (decimal === ',' && name === 'double' && reader.format !== 'json') ||
    (dateFormat === 'dmy' && name.endsWith('mdy')) ||
    (dateFormat === 'mdy' && name.endsWith('dmy'));
  const rank = ({ name }: TypeCandidate): number => {
    if (name === 'double') return Number(reader.decimal === ',' && reader.format !== 'json');
    if (name === 'either') return 3;
    if (name.endsWith('.')) return 2 * Number(leansToComma(reader));
    return Number(name.endsWith('dmy') && reader.dateOrder === 'mdy');
  };
  return candidatesFor(dateFormat)
    .filter((candidate) => !ruledOut(candidate))
    .sort((a, b) => rank(a) - rank(b));
}

function first(reader: Reader, [candidate, ...rivals]: readonly TypeCandidate[]): Inference {
  const rivalled = (ending: string, rival: string): boolean =>
    candidate?.name.endsWith(ending) === true && rivals.some(({ name }) => name.endsWith(rival));
  if (reader.decimal === undefined && rivalled('.', 'double,') && !rivalled('.', 'integer,')) {
    return { candidate, ambiguity: 'decimal' };
  }
  if (reader.dateOrder === undefined && rivalled('dmy', 'mdy')) return { candidate, ambiguity: 'dateFormat' };
  return { candidate };
}
