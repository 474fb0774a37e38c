import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as functions from '../../shared/sql/functions.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';
import { createOracle } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';

const folder = tempFolder({ 't.csv': 'code,n\n0002I,1\n1111,2\n007,3\n', 'other.csv': 'word\nunreadable\n' });
const other = join(folder, 'other.csv');
const inputs = { t: join(folder, 't.csv') };
const refusal = (sql, request = {}) =>
  runSql(sql, { inputs, ...request }).then(
    () => expect.unreachable(sql),
    (error) => error,
  );

describe('before any task starts', () => {
  test.each([
    [`COPY t TO '${folder}/copy.csv'`, /Only a query/],
    [`SELECT 1; COPY (SELECT 1) TO '${folder}/copy.csv'`, /Only a query/],
    ['SELECT 1; SELECT 2', /one query, but found 2/],
    ['INSTALL httpfs', /Only a query/],
    ['SET threads = 2', /Only a query/],
    ['CREATE TABLE p AS PIVOT t ON code', /Only a query/],
    ['PIVOT t ON code; DROP TABLE t', /Only a query/],
    [`PIVOT t ON code IN (FROM read_text('${other}'))`, /read_text\(\) is not allowed/],
    [`FROM '${other}'`, /no input or table called/],
    [`FROM read_csv('${other}')`, /read_csv\(\) is not allowed/],
    [`SELECT (SELECT content FROM READ_TEXT('${other}')) FROM t`, /read_text\(\) is not allowed/],
    [`FROM "Read_Text"('${other}')`, /is not allowed/],
    [`WITH c AS (FROM query('FROM ''${other}''')) FROM t`, /query\(\) is not allowed/],
    [`WITH "${other}" AS (FROM "${other}") FROM t`, /no input or table called/],
    [`DESCRIBE '${other}'`, /not allowed|no input or table called/],
    ['FROM duckdb_settings()', /not allowed/],
    ['FROM information_schema.tables', /no input or table called/],
    ['SHOW TABLES', /not allowed/],
    ["SELECT getenv('HOME')", /not allowed/],
    ["SELECT ('temp_directory').current_setting()", /not allowed/],
    ['SELECT cod FROM t', /"cod" not found[\s\S]*"code"[\s\S]*LINE 1: SELECT cod FROM t\n {15}\^/],
    ['SELECT n FORM t', /syntax error at or near "t"/],
    ['SELECT $missing', /\$missing has no value/],
    ['SELECT ?', /Write each parameter as \$name/],
  ])('%s is refused', async (sql, message) => {
    const error = await refusal(sql);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain('unreadable');
    expect(error.record.stages).toEqual([]);
    expect(existsSync(join(folder, 'copy.csv'))).toBe(false);
  });
});

test('a sealed session reads no other file and changes no setting', async () => {
  await withSession(
    { tempFolder: tempFolder(), limits: { memoryBytes: 2 ** 28, diskBytes: 2 ** 28 } },
    async (session) => {
      await session.seal([inputs.t]);
      expect(await session.rows(`SELECT count(*)::INT AS n FROM '${inputs.t}'`)).toEqual([{ n: 3 }]);
      await expect(session.run(`FROM '${other}'`)).rejects.toThrow(/Permission/);
      await expect(session.run('SET enable_external_access = true')).rejects.toThrow(/locked/);
    },
  );
});

test('an error in a row names its cause', async () => {
  expect((await refusal('SELECT CAST(code AS INTEGER) FROM t')).message).toMatch(/Could not convert string '0002I'/);
  expect((await refusal('SELECT (SELECT n FROM t)', { partitions: 2 })).message).toMatch(/More than one row/);
});

describe('parameters', () => {
  const rows = async (sql, params) => (await runSql(sql, { inputs, params })).rows();

  test('stay text, and are found only where they are parameters', async () => {
    const word = "é'); DROP TABLE t; -- $n";
    const sql = `SELECT 'é $word' AS a, $$ $word $$ AS b, $word AS "$word" /* $absent */`;
    expect(await rows(sql, { word })).toEqual([{ a: 'é $word', b: ' $word ', $word: word }]);
  });

  test('are numbers where they spell one, unless the query wants text', async () => {
    expect(await rows('SELECT n FROM t WHERE n > $least', { least: '2.5' })).toEqual([{ n: 3 }]);
    expect(await rows('SELECT n FROM t WHERE code = $code', { code: '1111' })).toEqual([{ n: 2 }]);
    expect(await rows('SELECT $code AS code, 1 - $n AS n', { code: '007', n: '-2' })).toEqual([{ code: '007', n: 3 }]);
    expect(await rows('SELECT n FROM t WHERE n IN $list ORDER BY n LIMIT $n', { list: [2, 3], n: 1 })).toEqual([
      { n: 2 },
    ]);
  });
});

test("the planner's lists of functions cover DuckDB's catalogue", async () => {
  const { connection } = await createOracle();
  const names = async (where) =>
    (
      await connection.runAndReadAll(`SELECT DISTINCT function_name FROM duckdb_functions() WHERE ${where}`)
    ).getColumnsJson()[0] ?? [];
  // A macro with a SELECT of its own keeps its aggregates to itself.
  const calling = (list) => `function_type = 'macro' AND macro_definition NOT LIKE '%SELECT%'
    AND regexp_matches(macro_definition, '\\b(${[...list].filter((name) => name !== 'error').join('|')})"?\\(')`;
  const missing = (found, list) => found.filter((name) => !list.has(name));

  const windowOnly = /^(row_number|(dense_|percent_)?rank|rank_dense|cume_dist|ntile|lead|lag|fill|\w+(?<!any)_value)$/;
  const aggregates = await names(`function_type = 'aggregate' OR (${calling(functions.AGGREGATES)})`);
  expect(missing(aggregates, functions.AGGREGATES).filter((name) => !windowOnly.test(name))).toEqual([]);
  expect(
    missing(await names(`stability = 'VOLATILE' OR (${calling(functions.VOLATILE)})`), functions.VOLATILE),
  ).toEqual([]);
  expect(missing(await names(calling(functions.UNNESTING)), functions.UNNESTING)).toEqual([]);
  expect(missing(await names(`list_contains(parameter_types, 'LAMBDA')`), functions.TAKES_LAMBDA)).toEqual([]);
});

test('the printer quotes every function whose name is a keyword', async () => {
  const { connection } = await createOracle();
  const found = await connection.runAndReadAll(`
    SELECT DISTINCT keyword_name FROM duckdb_keywords() JOIN duckdb_functions() ON keyword_name = function_name
    WHERE keyword_category <> 'unreserved'`);
  expect(functions.KEYWORD_FUNCTIONS).toEqual(new Set(found.getColumnsJson()[0]));
});
