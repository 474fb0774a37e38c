import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSheet } from 'read-excel-file/node';
import { describe, expect, test } from 'vitest';
import { writeSpreadsheetCsv } from '../../shared/outputs/formats/copy.ts';
import { publishTables } from '../../shared/outputs/publish.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';
import { createRuntime, dataFiles, query, runAt, stageTable, textOf } from './harness.ts';

async function publish(queries, request = {}) {
  const [runtime, out] = [createRuntime(), tempFolder()];
  await publishTables(runtime, runAt(1), [await stageTable(runtime, [queries].flat(), { out, ...request })]);
  return join(out, 't');
}

describe('Parquet', () => {
  test('keeps every digit, also in nested values', async () => {
    const big = '170141183460469231731687303715884105';
    const folder = await publish(`SELECT ${big}::HUGEINT AS n, [{'HUGEINT, x': n, hugeint: 1}] AS nested,
      -INTERVAL 1 MICROSECOND AS span, TIMETZ '01:02:03+02' AS clock`);
    expect(await query(`FROM '${folder}/*.parquet'`)).toEqual([
      { n: big, nested: [{ 'HUGEINT, x': big, hugeint: 1 }], span: '-00:00:00.000001', clock: '01:02:03+02' },
    ]);
  });

  test('partitions by δ and keeps Δ, which is another name', async () => {
    const folder = await publish('SELECT 1 AS Δ, 2 AS δ', { partitionBy: { t: ['δ'] } });
    expect(dataFiles(folder).map((path) => decodeURIComponent(path).split('/')[0])).toEqual(['δ=2']);
    expect(await query(`FROM read_parquet('${folder}/*/*.parquet', hive_partitioning = false)`)).toEqual([{ Δ: 1 }]);
  });

  test('refuses a number that it cannot hold', async () => {
    await expect(publish(`SELECT ${'1'.repeat(39)}::HUGEINT AS n`)).rejects.toThrow(/more than the 38 digits/);
  });

  test('names its files in row order', async () => {
    const folder = await publish(Array.from({ length: 12 }, (_, index) => `SELECT ${index} AS n`));
    const files = JSON.stringify(dataFiles(folder).map((path) => join(folder, path)));
    expect((await query(`FROM read_parquet(${files})`)).map(({ n }) => n)).toEqual([...Array(12).keys()]);
  });

  test('comes with its CREATE EXTERNAL TABLE', async () => {
    const folder = await publish(
      `SELECT 2021 AS year, 1::HUGEINT AS "to\`tal", [{a: 1.5}] AS list, MAP {'k': now()} AS m, 'x' AS text`,
      { partitionBy: { t: ['YEAR'] } },
    );
    expect(readFileSync(join(folder, '_create_table.sql'), 'utf8')).toContain(`CREATE EXTERNAL TABLE \`t\` (
  \`to\`\`tal\` decimal(38,0),
  \`list\` array<struct<\`a\`:decimal(2,1)>>,
  \`m\` map<string,timestamp>,
  \`text\` string
)
PARTITIONED BY (
  \`year\` int
)
STORED AS PARQUET
LOCATION 'file://${folder}/';`);
  });
});

describe('an empty table', () => {
  const sql = `SELECT 1 AS a, 'x' AS b, NULL AS c WHERE false`;

  test('keeps its schema in Parquet', async () => {
    const folder = await publish(sql, { partitionBy: { t: ['a'] } });
    const columns = await query(`SELECT column_name, column_type FROM (DESCRIBE FROM '${folder}/**/*.parquet')`);
    expect(columns.map(Object.values).slice(0, 2)).toEqual([
      ['a', 'INTEGER'],
      ['b', 'VARCHAR'],
    ]);
  });

  test('keeps its header in CSV and xlsx', async () => {
    expect(textOf(await publish(sql, { outFormat: 'csv' }))).toEqual(['a,b,c\n']);
    const folder = await publish(sql, { outFormat: 'xlsx' });
    expect(await readSheet(join(folder, dataFiles(folder)[0]))).toEqual([['a', 'b', 'c']]);
  });
});

describe('JSON Lines', () => {
  test.each([
    ['9223372036854775807', '9223372036854775807'],
    ['-170141183460469231731687303715884105727::HUGEINT', '-170141183460469231731687303715884105727'],
    ['1234567890123456.78::DECIMAL(18,2)', '1234567890123456.78'],
    ['0.123456789012345678::DECIMAL(18,18)', '0.123456789012345678'],
    ['-0.123456789012345678::DECIMAL(18,18)', '-0.123456789012345678'],
    ['1.1::FLOAT', '1.1'],
    [`['nan'::DOUBLE, 'inf', '-inf', NULL, 0.1]`, '["NaN","Infinity","-Infinity",null,0.1]'],
    [`DATE '2020-02-29'`, '"2020-02-29"'],
    [`TIMESTAMPTZ '2020-01-02 03:04:05.678+02'`, '"2020-01-02T01:04:05.678Z"'],
    [
      `{'a "b"': [[TIMESTAMP '2020-01-02 03:04:05']], c: NULL::STRUCT(d INT)}`,
      '{"a \\"b\\"":[["2020-01-02T03:04:05"]],"c":null}',
    ],
    [`MAP {'k': 'nan'::FLOAT}`, '{"k":"NaN"}'],
    [`NULL::MAP(INT, DOUBLE)`, 'null'],
    [`[1.5, 2]::DOUBLE[2]`, '[1.5,2.0]'],
    [`union_value(x := 'nan'::DOUBLE)`, '"NaN"'],
    [`(1, 'a')`, '{"v1":1,"v2":"a"}'],
    [`'{"a": [1]}'::JSON`, '{"a":[1]}'],
    [`to_json({a: ['nan'::DOUBLE, '-inf'], b: 'a "NaN"'})`, '{"a":["NaN","-Infinity"],"b":"a \\"NaN\\""}'],
    [`'NaN' || chr(27)`, '"NaN\\u001B"'],
  ])('%s is %s', async (value, json) => {
    expect(textOf(await publish(`SELECT ${value} AS "it's"`, { outFormat: 'jsonl' }))).toEqual([`{"it's":${json}}\n`]);
  });
});

describe('CSV', () => {
  const sql = `SELECT '=1+1' AS "=a", '' AS empty, NULL AS "null", 'x,"y"' || chr(10) AS quoted, -1 AS n, ['a'] AS list`;

  test('holds the values as they are', async () => {
    expect(textOf(await publish(sql, { outFormat: 'csv' }))).toEqual([
      '=a,empty,null,quoted,n,list\n=1+1,"",,"x,""y""\n",-1,"[""a""]"\n',
    ]);
  });

  test('for a spreadsheet holds no formula', async () => {
    const text = await withSession(createRuntime(), async (session) => {
      return readFileSync(await writeSpreadsheetCsv(session, sql), 'utf8');
    });
    expect(text).toBe(`'=a,empty,null,quoted,n,list\n'=1+1,"",,"x,""y""\n",-1,"[""a""]"\n`);
  });
});

describe('xlsx', () => {
  test('keeps text as text, and writes as text what Excel would round', async () => {
    const folder = await publish(
      `SELECT '=1+1' a, '007' b, 9007199254740993 c, 1.25 d, DATE '2020-02-29' e, DATE '1850-01-01' f, true g, 'nan'::DOUBLE h`,
      { outFormat: 'xlsx' },
    );
    const [, row] = await readSheet(join(folder, dataFiles(folder)[0]));
    expect(row).toEqual(['=1+1', '007', '9007199254740993', 1.25, new Date('2020-02-29'), '1850-01-01', true, 'nan']);
  });

  test('refuses what does not fit', async () => {
    const xlsx = { outFormat: 'xlsx' };
    await expect(publish(`SELECT repeat('x', 40000) AS note`, xlsx)).rejects.toThrow(/Row 1, column "note"/);
    await expect(publish('SELECT 1 a, 2 b FROM range(500001)', xlsx)).rejects.toThrow(/too large for xlsx/);
  });
});

describe('Hive folders', () => {
  test('have their column in lower case, and a statement that ends at its semicolon, as Athena needs', async () => {
    const folder = await publish(`SELECT 'North' AS "salesRegion", 1 AS n`, { partitionBy: { t: ['salesRegion'] } });
    expect(dataFiles(folder).map((path) => path.split('/')[0])).toEqual(['salesregion=North']);
    expect(readFileSync(join(folder, '_create_table.sql'), 'utf8')).toMatch(/^CREATE [^;]*;\n$/);
  });

  test('hold any text, and give it back', async () => {
    const values = [
      null,
      '',
      '..',
      '../up',
      'NULL',
      '__HIVE_DEFAULT_PARTITION__',
      'a b+c%20=',
      'A',
      'a',
      'Cádiz',
      'x\ny',
    ];
    const rows = values.map((value, id) => `(${id}, ${value === null ? 'NULL' : `'${value}'`})`);
    const folder = await publish(`FROM (VALUES ${rows}) AS t(id, año)`, { partitionBy: { t: ['año'] } });
    const read = await query(
      `SELECT año FROM read_parquet('${folder}/*/*.parquet', hive_partitioning = true) ORDER BY id`,
    );
    expect(read.map((row) => row.año)).toEqual(values);
    expect(dataFiles(folder).map((path) => path.split('/')[0])).toEqual(
      expect.arrayContaining(['año=__HIVE_DEFAULT_PARTITION__', 'año=..%2Fup', 'año=Cádiz']),
    );
  });

  test('get one file each with the single-file option, with its rows in order', async () => {
    const sql = 'SELECT i % 130 AS k, i FROM range(600000) AS t(i)';
    const folder = await publish(sql, { partitionBy: { t: ['k'] }, singleFile: true, outFormat: 'csv' });
    expect(dataFiles(folder)).toHaveLength(130);
    const expected = Array.from({ length: Math.ceil(600000 / 130) }, (_, index) => index * 130);
    expect(textOf(join(folder, 'k=0'))).toEqual([`i\n${expected.join('\n')}\n`]);
  });

  test('are refused for a value that is too long, and for too many values', async () => {
    const request = { partitionBy: { t: ['k'] } };
    await expect(publish(`SELECT repeat('é', 200) AS k, 1 AS v`, request)).rejects.toThrow(/Column "k".*too long/);
    await expect(publish('SELECT i AS k, 1 AS v FROM range(10001) t(i)', request)).rejects.toThrow(/10,000 folders/);
  });
});
