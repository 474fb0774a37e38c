import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lines, RemoteStore, read } from './support.ts';

const settings = { seed: Number(process.env.PINTAIL_SEED ?? 5), numRuns: Number(process.env.PINTAIL_RUNS ?? 15) };

/** Pieces that imitate delimiters, quotes and whole records. */
const text = fc
  .array(
    fc.constantFrom(
      'a',
      'é',
      '😀',
      ' ',
      ',',
      ';',
      '"',
      '""',
      '\n',
      '\r\n',
      '\r',
      '\n7,x,y\n',
      '\n8,"q",z\n',
      '#',
      '{',
      ']',
    ),
    { maxLength: 6 },
  )
  .map((pieces) => pieces.join(''));
const table = fc.array(fc.tuple(fc.integer({ min: -99, max: 9999 }), text, text), { minLength: 1, maxLength: 12 });
const splitSize = fc.integer({ min: 12, max: 120 });

test('a CSV file cut anywhere gives the rows that were written', async () => {
  const style = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t'),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    top: fc.constantFrom('', '\ufeff', '# a "note\n'),
    last: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(table, style, splitSize, async (rows, { delimiter, end, top, last }, size) => {
      const quote = (value) => (/[,;"\r\n]|^ | $/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
      const written = [['id', 'a', 'b'], ...rows].map((row) => row.map(String).map(quote).join(delimiter));
      const found = await read(top + written.join(end) + (last ? end : ''), {}, { splitSize: size });
      expect(found.types).toEqual({ id: 'BIGINT', a: 'VARCHAR', b: 'VARCHAR' });
      expect(found.rows).toEqual(rows.map((row) => row.map((value) => String(value) || null)));
    }),
    settings,
  );
});

test('a JSON file cut anywhere gives the records that were written', async () => {
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom('\n', '\r\n', '\n\n'),
      fc.constantFrom(0, 0, 1),
      splitSize,
      async (rows, end, indent, size) => {
        const content = rows.map(([id, a, b]) => JSON.stringify({ id, a, b }, null, indent)).join(end);
        const found = await read(content, {}, { name: 'data.jsonl', splitSize: size });
        expect(found.rows).toEqual(rows.map((row) => row.map(String)));
      },
    ),
    settings,
  );
});

test('a file with line breaks in many values is still cut, and fetched about once', async () => {
  const content = `id,note\n${lines(120_000, (id) => `${id},"first line\nsecond, ""line"""`)}`;
  const store = new RemoteStore();
  const { rows, splits, rounds } = await read(
    content,
    {},
    { store, splitSize: 1_500_000, query: (sql) => `SELECT count(*) FROM (${sql})` },
  );
  expect([rows.reduce((sum, [count]) => sum + Number(count), 0), splits.length, rounds]).toEqual([120_000, 3, 1]);
  expect(store.bytes / content.length).toBeLessThan(1.5);
});

test('rows inside a value longer than a split cause no false type, error or bad row', async () => {
  const inner = lines(400, (index) => (index % 50 === 49 ? 'ragged' : 'oops,x'));
  const content = `id,note\n1,a\n2,"${inner}"\n3,b\n`;
  const strict = (sql) => `SELECT CAST(id AS INTEGER), note FROM (${sql})`;
  for (const [options, query] of [
    [{}],
    [{ types: 'id:bigint' }],
    [{ types: 'id:bigint', badRows: 'skip' }],
    [{ allText: true }, strict],
  ]) {
    const { rows, bad, source, types } = await read(content, options, { splitSize: 300, query });
    expect([rows, bad, source.whole.length]).toEqual([
      [
        ['1', 'a'],
        ['2', inner],
        ['3', 'b'],
      ],
      [],
      1,
    ]);
    expect(types.id).toBe(options.allText ? 'VARCHAR' : 'BIGINT');
  }
});
