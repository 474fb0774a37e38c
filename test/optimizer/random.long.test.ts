/**
 * Random joins over tables that the optimizer treats specially: several row groups, keys in order or skewed, many NULLs,
 * and a middle file that misleads the sample. Keys of one family have different types in different tables.
 */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { ADAPTIVE, createOracle, DIVIDED } from '../support/oracle.ts';

// PINTAIL_SEED and PINTAIL_RUNS widen the search.
const CASES = Number(process.env.PINTAIL_RUNS ?? 2);
const SEED = Number(process.env.PINTAIL_SEED ?? 1);
const [ROWS, FILES] = [12_288, 3];

/** For each of three tables, a key made from the whole number `n`. */
const FAMILIES = {
  integers: ['(n - 2000)::INTEGER', '(n - 2000)::BIGINT', 'n::USMALLINT'],
  'beyond 2^53': ['9007199254738000 + n', '(9007199254738000 + n)::UBIGINT', '(9007199254738000 + n)::DECIMAL(38, 0)'],
  fractions: ['n::INTEGER', '(n / 2)::DECIMAL(9, 1)', "if(n = 77, 'nan'::DOUBLE, n / 2)"],
  dates: [
    "DATE '1965-01-01' + n::INTEGER",
    "if(n = 4000, DATE 'infinity', DATE '1965-01-01' + n::INTEGER)",
    "TIMESTAMP '1965-01-01' + to_hours(n * 12)",
  ],
  times: ['make_timestamp(n)', 'make_timestamp_ns(n * 500)', 'make_timestamp(n)'],
  text: ["lpad(n::VARCHAR, 5, '0')", "lpad(n::VARCHAR, 5, '0')", "if(n % 2 = 0, lpad(n::VARCHAR, 5, '0'), 'é' || n)"],
};

/** `n` for row `i`. */
const LAYOUTS = {
  'in order': ['if(i % 1000 = 7, NULL, i // 3)', 'i', 'if(i // 2048 = 2, NULL, i // 2 + 1000)'],
  skewed: ['if(i % 2 = 0, 5, hash(i) % 9000)', 'if(i % 3 > 0, NULL, i // 2)', '(12287 - i) // 2'],
};

const join3 = fc.record({
  first: fc.constantFrom('JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'),
  second: fc.constantFrom('JOIN', 'JOIN', 'LEFT JOIN', 'SEMI JOIN', 'ANTI JOIN'),
  order: fc.shuffledSubarray(['t0', 't1', 't2'], { minLength: 3 }),
  forms: fc.array(fc.nat(6), { minLength: 3, maxLength: 3 }),
  link: fc.constantFrom('a', 'b'),
  where: fc.constantFrom('true', 'a.v < 3', 'b.v IS NULL OR a.v = 1', '(a.v = 1 AND b.v = 2) OR (a.v = 3 AND b.v > 5)'),
  groups: fc.constantFrom('a.k', 'b.v', 'a.v, b.v'),
  tuning: fc.constantFrom(
    ADAPTIVE,
    { splitSize: 1 },
    { splitSize: '20KB', broadcastLimit: 0 },
    { ...DIVIDED, partitions: undefined },
  ),
});

const formsOf = (table) => [
  table,
  table,
  `(FROM ${table} WHERE v = 1)`,
  `(FROM ${table} WHERE i IN (3, 5000, 12000))`,
  // The sample is of the middle file.
  `(FROM ${table} WHERE i + 0 NOT BETWEEN 4096 AND 8191)`,
  `(SELECT k, max(v) AS v, count(*) AS i FROM ${table} GROUP BY k)`,
  `(FROM ${table} QUALIFY row_number() OVER (PARTITION BY k ORDER BY i) = 1)`,
];

function queryOf({ first, second, order, forms, link, where, groups }) {
  const [a, b, c] = order.map((table, index) => formsOf(table)[forms[index]]);
  return `SELECT count(*), sum(n), sum(total), max(n) FROM (
    SELECT count(*) AS n, sum(a.i + b.i) AS total
    FROM ${a} AS a ${first} ${b} AS b ON a.k = b.k ${second} ${c} AS c ON ${link}.k = c.k
    WHERE ${where} GROUP BY ${groups})`;
}

async function addTables(oracle, keys, layout) {
  for (const [index, key] of keys.entries()) {
    const [name, folder] = [`t${index}`, join(tempFolder(), `t${index}`)];
    mkdirSync(folder);
    await oracle.connection.run(`CREATE TABLE ${name} AS
      SELECT if(n IS NULL, NULL, ${key}) AS k, i, (hash(i, ${index}) % 10)::INTEGER AS v
      FROM (SELECT i, (${layout[index]})::BIGINT AS n FROM range(${ROWS}) AS r(i))`);
    for (let file = 0; file < FILES; file++) {
      await oracle.connection.run(`COPY (FROM ${name} WHERE i // ${ROWS / FILES} = ${file} ORDER BY i)
        TO '${folder}/${file}.parquet' (ROW_GROUP_SIZE 2048)`);
    }
    oracle.inputs[name] = folder;
  }
}

const SETTINGS = Object.keys(FAMILIES).flatMap((family) => Object.keys(LAYOUTS).map((layout) => [family, layout]));

test.each(SETTINGS)('%s, %s', async (family, layout) => {
  const oracle = await createOracle();
  await addTables(oracle, FAMILIES[family], LAYOUTS[layout]);
  const seed = SEED * 100 + SETTINGS.findIndex((setting) => String(setting) === String([family, layout]));
  for (const query of fc.sample(join3, { seed, numRuns: CASES })) {
    const record = await oracle.expectSame(queryOf(query), query.tuning);
    expect(record.stages.flatMap(({ fallback }) => fallback ?? [])).toEqual([]);
  }
});
