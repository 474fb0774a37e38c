/**
 * Random tables, all with the columns k, s and v. The first and last are numbers. `s` is of a family of types that is
 * drawn for each case, so that every form of query meets dates, intervals, decimals, collations and nested values.
 */
import fc from 'fast-check';

export const oneOf = (...choices) => fc.constantFrom(...choices);
export const from = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));

const TEXT = {
  types: ['VARCHAR'],
  values: ["'a'", "'A'", "'b'", "''", "'1'"],
  changed: ['lower(s)', "coalesce(s, 'b')"],
  number: 'length(s)',
  test: "s <> 'a'",
};

/**
 * `changed` are expressions of the same family, `number` is one that gives a number, and `test` a condition. Where
 * unlike values are equal, a group may show any of them, so the result is compared by `shown`.
 */
export const FAMILIES = {
  text: TEXT,
  collated: { ...TEXT, changed: ['s'], read: 's COLLATE nocase', shown: 'lower(s)' },
  dates: {
    types: ['DATE', 'TIMESTAMP', 'TIMESTAMPTZ'],
    values: ["'2020-02-29'", "'2020-03-01'", "'2020-03-01 12:30:00'", "'1969-12-31'", "'2021-01-01'"],
    changed: ['s + INTERVAL 1 DAY', "date_trunc('month', s)", 'CAST(s AS DATE)'],
    number: 'month(s)',
    test: "s >= DATE '2020-03-01'",
  },
  intervals: {
    types: ['INTERVAL'],
    values: ["'1 month'", "'30 days'", "'1 day'", "'24 hours'", "'0 days'", "'1.5 seconds'"],
    changed: ['s * 2', 's + INTERVAL 1 DAY'],
    number: 'CAST(epoch(s) / 86400 AS INTEGER)',
    test: 's > INTERVAL 1 DAY',
    shown: 'epoch(s)',
  },
  decimals: {
    types: ['DECIMAL(4, 1)', 'DECIMAL(9, 3)', 'DECIMAL(24, 6)', 'SMALLINT'],
    values: ['1', '1.5', '1.25', '-0.001', '0', '-2'],
    changed: ['s * 1.0', 's + 0.25', 'round(s, 1)'],
    number: 'CAST(s AS INTEGER)',
    test: 's > 1.2',
  },
  lists: {
    types: ['INTEGER[]', 'BIGINT[]'],
    values: ['[]', '[1]', '[1, 2]', '[NULL]', '[2, NULL]'],
    changed: ['s[:1]', 'list_reverse(s)'],
    number: 's[1]',
    test: 'len(s) = 1',
  },
  structs: {
    types: ['STRUCT(n INTEGER, t VARCHAR)', 'STRUCT(n BIGINT, t VARCHAR)'],
    values: ["{n: 1, t: 'a'}", "{n: 1, t: 'b'}", "{n: 2, t: 'a'}", '{n: 1, t: NULL}', '{n: NULL, t: NULL}'],
    changed: ['{n: s.n + 1, t: s.t}'],
    number: 's.n',
    test: "s.t = 'a'",
  },
};

/** Of every ten values, about how many are the hot one and how many are NULL. */
const SHAPES = [
  { hot: 2, nulls: 1 },
  { hot: 0, nulls: 0 },
  { hot: 8, nulls: 1 },
  { hot: 1, nulls: 6 },
];

/** A query for a table's rows. It may be empty. */
export function tableOf({ types, values }) {
  const keyType = oneOf('TINYINT', 'INTEGER', 'BIGINT', 'DOUBLE', 'FLOAT', 'DECIMAL(6, 2)');
  return fc.tuple(oneOf(...SHAPES), keyType, oneOf(...types)).chain(([{ hot, nulls }, kType, sType]) => {
    const cell = (type, hottest, arbitrary) =>
      fc
        .oneof(
          { weight: 10 - hot - nulls, arbitrary },
          { weight: hot, arbitrary: fc.constant(hottest) },
          { weight: nulls, arbitrary: fc.constant('NULL') },
        )
        .map((value) => `CAST(${value} AS ${type})`);
    const row = from(
      (...cells) => `(${cells.join(', ')})`,
      cell(kType, 1, fc.integer({ min: -3, max: 3 })),
      cell(sType, values[0], oneOf(...values)),
      cell('INTEGER', 2, fc.integer({ min: -9, max: 9 })),
    );
    return from(
      (skipped, rows) => `FROM (VALUES ${[skipped, ...rows].join(', ')}) AS rows(k, s, v) OFFSET 1`,
      row,
      fc.oneof(fc.constant([]), { weight: 11, arbitrary: fc.array(row, { maxLength: 25, size: 'max' }) }),
    );
  });
}
