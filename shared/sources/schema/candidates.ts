import { amountNotation } from './amounts.ts';
import {
  type DayOrder,
  dateNotation,
  EITHER_MARK,
  INTEGER,
  localNumber,
  matches,
  NANOSECONDS,
  type Notation,
  PLAIN_NUMBER,
  strptimeNotation,
  TIME,
  ZONED,
} from './notations.ts';

/**
 * A type and one notation of it, such as DATE written day first. A column takes the first candidate that accepts all
 * of its values.
 */
export interface TypeCandidate {
  readonly name: string;
  readonly type: string;
  readonly family: 'boolean' | 'number' | 'amount' | 'day' | 'other';
  readonly notation: Notation;
  /** SQL for the value, which is NULL unless the text is exactly of this kind. */
  parse(value: string): string;
}

export const TIMESTAMPTZ = 'TIMESTAMP WITH TIME ZONE';

function candidate(name: string, type: string, family: TypeCandidate['family'], notation: Notation): TypeCandidate {
  const parse = (value: string): string =>
    `CASE WHEN ${matches(value, notation.pattern)} THEN TRY_CAST(${notation.normal(value)} AS ${type}) END`;
  return { name, type, family, notation, parse };
}

function double(name: string, notation: Notation): TypeCandidate {
  const parse = (value: string): string => {
    const text = notation.normal(value);
    const number = `TRY_CAST(${text} AS DOUBLE)`;
    // Long ids that a double would round are left to be text, and so are hashes that overflow, like 12e4567.
    return `CASE WHEN NOT ${matches(value, notation.pattern)} THEN NULL
      WHEN abs(${number}) < 9e15 THEN ${number}
      WHEN isinf(${number}) AND ${matches(value, String.raw`.*\d`)} THEN NULL
      WHEN ${matches(text, String.raw`-?\d+`)} AND TRY_CAST(${text} AS BIGINT) <> TRY_CAST(${number} AS BIGINT) THEN NULL
      WHEN ${matches(text, String.raw`-?\d{39,}`)} THEN NULL
      ELSE ${number} END`;
  };
  return { name, type: 'DOUBLE', family: 'number', notation, parse };
}

const ORDERS: readonly DayOrder[] = ['iso', 'ymd', 'dmy', 'mdy', 'named'];
const pattern = (text: string): Notation => ({ pattern: text, normal: (value) => value });

const LOCAL_NUMBERS = (['.', ','] as const).flatMap((mark) => [
  candidate(`integer${mark}`, 'BIGINT', 'number', localNumber(mark, { fraction: false })),
  double(`double${mark}`, localNumber(mark, { fraction: true })),
]);

export const AMOUNT = 'amount ';

/** Each of these extends the local number that has its name without `AMOUNT`. By default, with any currency sign. */
export function amountCandidates(currencies?: string): TypeCandidate[] {
  return LOCAL_NUMBERS.map(({ name, type, notation }) => {
    const amount = amountNotation(notation, currencies);
    const plain = type === 'DOUBLE' ? double(AMOUNT + name, amount) : candidate(AMOUNT + name, type, 'number', amount);
    return { ...plain, family: 'amount' };
  });
}

const CANDIDATES: readonly TypeCandidate[] = [
  // Capital T and F are more often codes than truth values.
  candidate('boolean', 'BOOLEAN', 'boolean', pattern('[Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|t|f')),
  candidate('integer', 'BIGINT', 'number', INTEGER),
  candidate('huge', 'HUGEINT', 'number', INTEGER),
  double('double', PLAIN_NUMBER),
  ...LOCAL_NUMBERS,
  double('either', EITHER_MARK),
  ...amountCandidates(),
  ...ORDERS.map((order) => candidate(`date ${order}`, 'DATE', 'day', dateNotation(order, { clock: false }))),
  ...ORDERS.map((order) => candidate(`timestamp ${order}`, 'TIMESTAMP', 'day', dateNotation(order, { clock: true }))),
  candidate('zoned', TIMESTAMPTZ, 'day', ZONED),
  candidate('nanoseconds', 'TIMESTAMP_NS', 'day', NANOSECONDS),
  candidate('time', 'TIME', 'other', TIME),
  candidate('uuid', 'UUID', 'other', pattern('[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}')),
];

/** In order of preference. */
export function candidatesFor(dateFormat: string | undefined): readonly TypeCandidate[] {
  if (!dateFormat?.includes('%')) return CANDIDATES;
  const type = /%[zZ]/.test(dateFormat) ? TIMESTAMPTZ : /%-?[HIMSTXc]/.test(dateFormat) ? 'TIMESTAMP' : 'DATE';
  return [candidate('format', type, 'other', strptimeNotation(dateFormat)), ...CANDIDATES];
}

/** The fast path: SQL for a cheap test that nearly all valid values pass, and for their value. The rest need the pattern. */
export function shortcut({ name }: TypeCandidate, value: string): { test: string; value: string } | undefined {
  const as = (type: string): string => `TRY_CAST(${value} AS ${type})`;
  if (name === 'integer') return { test: `CAST(${as('BIGINT')} AS VARCHAR) = ${value}`, value: as('BIGINT') };
  if (name === 'double') {
    const starts = `${value} >= '1' OR starts_with(${value}, '0.') OR starts_with(${value}, '-')`;
    return { test: `abs(${as('DOUBLE')}) < 9e15 AND NOT contains(${value}, '_') AND (${starts})`, value: as('DOUBLE') };
  }
  if (name === 'date iso') {
    return { test: `strlen(${value}) = 10 AND CAST(${as('DATE')} AS VARCHAR) = ${value}`, value: as('DATE') };
  }
  return undefined;
}
