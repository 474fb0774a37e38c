import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseRequest } from '../../shared/job/request.ts';
import { overlaps } from '../../shared/outputs/overlap.ts';
import { checkTargets, outputTarget } from '../../shared/outputs/targets.ts';
import { createStore } from '../../shared/stores/create-store.ts';
import { tempFolder } from '../support/folders.ts';
import { createRuntime } from './harness.ts';

const columns = [
  { name: 'Year', type: 'INTEGER' },
  { name: 'tags', type: 'VARCHAR[]' },
  { name: 'a/b', type: 'VARCHAR' },
];
const target = (request, table = 't', definition = {}) =>
  outputTarget(parseRequest({ sql: '-', out: '/out', ...request }), table, columns, definition);

describe('a target', () => {
  test("takes the request's partition columns in place of the job's", () => {
    expect(target({}, 't', { partitionBy: ['year'] }).partitionBy).toEqual(['Year']);
    expect(target({ partitionBy: { t: [] } }, 't', { partitionBy: ['year'] }).partitionBy).toEqual([]);
    expect(target({ outFormat: 'xlsx' }, 't', { partitionBy: ['year'] })).toMatchObject({
      partitionBy: [],
      singleFile: true,
    });
  });

  test.each(['..', 'a/b', 'a\\b', '.hidden', '', 'a\n'])('cannot be called %j', (name) => {
    expect(() => target({}, name)).toThrow(/cannot be the name of a folder/);
  });

  test.each([
    ['yaer', /its columns are Year, tags/],
    ['tags', /VARCHAR\[\] cannot name a folder/],
    ['a/b', /plain name/],
  ])('cannot be partitioned by %s', (column, message) => {
    expect(() => target({ partitionBy: { t: [column] } })).toThrow(message);
  });
});

describe('overlap with an input', () => {
  const root = tempFolder({ 'data/a.csv': '', 'data/out/t/.keep': '', 'linked/a.csv': '', 'data2/a.csv': '' });
  symlinkSync(join(root, 'data'), join(root, 'alias'));
  symlinkSync(join(root, 'data/out'), join(root, 'linked/inner'));
  symlinkSync(join(root, 'data2'), join(root, 'data2/loop'));
  const check = (out, input) => checkTargets(createRuntime(), [target({ out: join(root, out) })], [join(root, input)]);

  test.each([
    ['data/out', 'data'],
    ['data/new', 'data/'],
    ['data/out', 'data/out/t'],
    ['data/out', 'data/out/t/part-0.parquet'],
    ['data/out', 'data/*'],
    ['data/out', 'data/**/*.parquet'],
    ['data/out', 'd?ta/{in,out}/*/*.parquet'],
    ['alias/new', 'data'],
    ['data/new', 'alias'],
    ['data/out', 'ali*/out'],
    ['data/out', 'linked'],
  ])('%s is refused for %s', async (out, input) => {
    await expect(check(out, input)).rejects.toThrow(/overlaps the input/);
  });

  test.each([
    ['data', 'data/a.csv'],
    ['data/out', 'data/*.csv'],
    ['data/out', 'data/**/*.csv'],
    ['data/out', 'data/out/t2'],
    ['data/out', 'data2'],
    ['data/out', 'linked/*.csv'],
  ])('%s is allowed for %s', async (out, input) => {
    await expect(check(out, input)).resolves.toBeUndefined();
  });

  test.each([
    ['s3://b', true],
    ['s3://b/out/*/x.parquet', true],
    ['s3://b/out/t2/', false],
    ['s3://other/out/', false],
    ['/b/out', false],
  ])('s3://b/out and %s: %s', async (input, expected) => {
    expect(await overlaps(createStore(), target({ out: 's3://b/out/' }), input)).toBe(expected);
  });
});

test.each([
  [{ 't/part-00000.snappy.parquet': '', 't/_SUCCESS': '' }, /did not write: part-00000\.snappy\.parquet/],
  [{ 't/year=1/000000_0': '' }, /did not write/],
  [{ 't/_SUCCESS': '{"name": "another committer"}' }, /did not write: _SUCCESS/],
  [{ 't/_SUCCESS': '{"pintail": 2}' }, /newer Pintail/],
  [{ t: 'a file' }, /is a file, not a folder/],
])('a folder holding %j is refused', async (files, message) => {
  await expect(checkTargets(createRuntime(), [target({ out: tempFolder(files) })], [])).rejects.toThrow(message);
});
