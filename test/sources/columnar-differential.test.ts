/** Pintail parses CSV into columns itself. Here every value is compared with DuckDB's own reading of the same file. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { oracle, RemoteStore, read } from './support.ts';

const seed = Number(process.env.PINTAIL_SEED ?? 11);
const rounds = Number(process.env.PINTAIL_RUNS ?? 4);

const digits = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength });
const upTo = (power) => fc.bigInt({ min: -(10n ** BigInt(power)), max: 10n ** BigInt(power) });
const near = (...edges) =>
  fc
    .tuple(fc.constantFrom(...edges), fc.bigInt({ min: -2n, max: 2n }), fc.constantFrom(1n, -1n))
    .map(([edge, step, sign]) => sign * (edge + step));
const orNull = (values) => fc.oneof({ arbitrary: values.map(String), weight: 8 }, fc.constantFrom('', '\\N'));

const integer = fc.oneof(
  fc.nat(18).chain(upTo),
  near(0n, 10n ** 9n, 2n ** 31n, 2n ** 32n, 10n ** 15n, 2n ** 53n, 2n ** 63n - 3n),
);
const double = fc.oneof(
  fc.tuple(fc.nat(14).chain(upTo), digits(1, 17)).map((parts) => parts.join('.')),
  fc.tuple(fc.nat(6).chain(upTo), digits(1, 8)).map((parts) => parts.join('.')),
  fc.double({ min: -1e15, max: 1e15, noNaN: true }),
  fc.constantFrom('-0.0', '-0', '0.1', '1.', '.5', '1E3', '4.9e-324', '1.7976931348623157e308', 'NaN', '-inf'),
);
const day = fc.oneof(
  fc
    .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    .map((date) => date.toJSON().slice(0, 10)),
  fc.constantFrom('2000-02-29', '1900-03-01', '1969-12-31', '1970-01-01', '2024-2-9'),
);
const timestamp = fc
  .tuple(
    fc.oneof(
      ...[
        ['1650', '2300'],
        ['1969-12-31', '1970-01-02'],
        ['0002', '9999'],
      ].map(([min, max]) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true })),
    ),
    fc.constantFrom(' ', 'T'),
    digits(0, 6),
  )
  .map(([date, mark, fraction]) => date.toJSON().slice(0, 19).replace('T', mark) + (fraction && `.${fraction}`));
const zoned = fc
  .tuple(timestamp, fc.constantFrom('Z', '+00', '-08', '+05:45', '-03:30', '+14:00', '+0100', ''))
  .map((parts) => parts.join(''));
// In UTF-8, `Ŋ` and `¬` hold a line feed and a comma with the top bit set. `-` and `\v` are one above them.
const LETTERS = [...'aN7-\vé€😀Ŋ¬\\\x01\x02'];
const text = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 13 });
const quoted = text([...LETTERS, ...' ,;|\t"\n', '\r\n']).map((value) => `"${value.replaceAll('"', '""')}"`);
const row = (words) => fc.tuple(...[words, integer, double, day, timestamp, zoned, words].map(orNull));

const TYPES = {
  s: 'VARCHAR',
  i: 'BIGINT',
  d: 'DOUBLE',
  day: 'DATE',
  ts: 'TIMESTAMP',
  tz: 'TIMESTAMP WITH TIME ZONE',
  t: 'VARCHAR',
};
const STYLES = [
  { delimiter: ',', end: '\n', splitSize: 2 ** 27 },
  { delimiter: '\t', end: '\n', splitSize: 700_001, declared: true, columns: ['t', 'd', 'tz', 'i'] },
  { delimiter: '|', end: '\r\n', splitSize: 400_003 },
  { delimiter: ',', end: '\n', splitSize: 900_007, declared: true, store: new RemoteStore() },
];

test.each(Array.from({ length: rounds }, (_, round) => round))('random file %i', async (round) => {
  const { delimiter, end, declared, columns = Object.keys(TYPES), ...settings } = STYLES[round % STYLES.length];
  const sample = (words, numRuns) =>
    fc.sample(row(words), { seed: seed + round, numRuns }).filter((cells) => cells.join('') !== '');
  const plain = sample(text(LETTERS), 1200);
  const withQuotes = sample(quoted, 300).map((cells) =>
    cells.map((cell, at) => (at % 2 === round % 2 && !cell.startsWith('"') ? `"${cell}"` : cell)),
  );
  // Chunks without quotes take another path than those with them. The first file also fills more than one row group.
  const many = Array(round === 0 ? 10 : 5)
    .fill(plain)
    .flat();
  const rows = [Object.keys(TYPES), ...withQuotes, ...many, ...withQuotes, ...many];
  const content = rows.map((cells) => cells.join(delimiter)).join(end) + (round % 2 ? '' : end);

  const query = (sql) => {
    expect(sql).toContain('read_parquet');
    return sql;
  };
  const found = await read(content, declared ? { types: TYPES } : {}, { ...settings, columns, query });
  const expected = await oracle(`
    SELECT ${columns} FROM read_csv('${found.folder}/data.csv', delim = '${delimiter}', quote = '"', escape = '"',
      header = true, nullstr = ['', '\\N'], auto_detect = false, columns = ${JSON.stringify(TYPES)})`);

  expect(found.types).toEqual(TYPES);
  expect([found.rows.length, expected.rows.length]).toEqual([rows.length - 1, rows.length - 1]);
  // As text, a double has the shortest digits that tell it from its neighbours, and zero has its sign.
  const first = found.rows.findIndex((cells, at) => cells.some((cell, column) => cell !== expected.rows[at][column]));
  expect(found.rows[first]).toEqual(expected.rows[first]);
});
