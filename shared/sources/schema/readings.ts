import {
  type DayOrder,
  daySpelling,
  EITHER_MARK,
  formatSpelling,
  INTEGER,
  localNumber,
  matches,
  NANOSECONDS,
  PLAIN_NUMBER,
  type Spelling,
  TIME,
  ZONED,
} from './spellings.ts';

/** One way to read text as a type. A column takes the first reading that accepts all of its values. */
export interface Reading {
  readonly name: string;
  readonly type: string;
  readonly family: 'boolean' | 'number' | 'day' | 'other';
  readonly spelling: Spelling;
  /** SQL for the value, which is NULL unless the text is exactly of this kind. */
  parse(value: string): string;
}

export const TIMESTAMPTZ = 'TIMESTAMP WITH TIME ZONE';

function reading(name: string, type: string, family: Reading['family'], spelling: Spelling): Reading {
  const parse = (value: string): string =>
    `CASE WHEN ${matches(value, spelling.pattern)} THEN TRY_CAST(${spelling.normal(value)} AS ${type}) END`;
  return { name, type, family, spelling, parse };
}

function double(name: string, spelling: Spelling): Reading {
  const parse = (value: string): string => {
    const text = spelling.normal(value);
    const number = `TRY_CAST(${text} AS DOUBLE)`;
    // Long ids that a double would round are left to be text, and so are hashes that overflow, like 12e4567.
    return `CASE WHEN NOT ${matches(value, spelling.pattern)} THEN NULL
      WHEN abs(${number}) < 9e15 THEN ${number}
      WHEN isinf(${number}) AND ${matches(value, String.raw`.*\d`)} THEN NULL
      WHEN ${matches(text, String.raw`-?\d+`)} AND TRY_CAST(${text} AS BIGINT) <> TRY_CAST(${number} AS BIGINT) THEN NULL
      WHEN ${matches(text, String.raw`-?\d{39,}`)} THEN NULL
      ELSE ${number} END`;
  };
  return { name, type: 'DOUBLE', family: 'number', spelling, parse };
}

const ORDERS: readonly DayOrder[] = ['iso', 'ymd', 'dmy', 'mdy', 'named'];
const pattern = (text: string): Spelling => ({ pattern: text, normal: (value) => value });

const READINGS: readonly Reading[] = [
  // Capital T and F are more often codes than truth values.
  reading('boolean', 'BOOLEAN', 'boolean', pattern('[Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|t|f')),
  reading('integer', 'BIGINT', 'number', INTEGER),
  reading('huge', 'HUGEINT', 'number', INTEGER),
  double('double', PLAIN_NUMBER),
  reading('integer.', 'BIGINT', 'number', localNumber('.', { fraction: false })),
  double('double.', localNumber('.', { fraction: true })),
  reading('integer,', 'BIGINT', 'number', localNumber(',', { fraction: false })),
  double('double,', localNumber(',', { fraction: true })),
  double('either', EITHER_MARK),
  ...ORDERS.map((order) => reading(`date ${order}`, 'DATE', 'day', daySpelling(order, { clock: false }))),
  ...ORDERS.map((order) => reading(`timestamp ${order}`, 'TIMESTAMP', 'day', daySpelling(order, { clock: true }))),
  reading('zoned', TIMESTAMPTZ, 'day', ZONED),
  reading('nanoseconds', 'TIMESTAMP_NS', 'day', NANOSECONDS),
  reading('time', 'TIME', 'other', TIME),
  reading('uuid', 'UUID', 'other', pattern('[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}')),
];

/** In order of preference. */
export function readingsFor(dateFormat: string | undefined): readonly Reading[] {
  if (!dateFormat?.includes('%')) return READINGS;
  const type = /%[zZ]/.test(dateFormat) ? TIMESTAMPTZ : /%-?[HIMSTXc]/.test(dateFormat) ? 'TIMESTAMP' : 'DATE';
  return [reading('format', type, 'other', formatSpelling(dateFormat)), ...READINGS];
}

/** A cheap test that nearly all values pass, and the value of those that do. It spares them the pattern. */
export function shortcut({ name }: Reading, value: string): { test: string; value: string } | undefined {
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
