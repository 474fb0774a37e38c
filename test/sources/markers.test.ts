/** Folders in which not every file is data. Each data file holds one row, which is its name's letter. */
import { expect, test } from 'vitest';
import { read } from './support.ts';

const row = (letter) => `{"k":"${letter}"}\n`;
const letters = async (files, settings) => (await read(files, {}, settings)).rows.map(([letter]) => letter).join('');
const QUERY = '0f1e2d3c-aaaa-bbbb-cccc-0123456789ab';

test.each([
  [
    'DynamoDB',
    {
      'x/manifest-summary.json': '{"itemCount":1}',
      'x/manifest-files.json': '{"itemCount":1}',
      'x/manifest-files.md5': '0',
    },
  ],
  ['Athena', { [`${QUERY}-manifest.csv`]: 's3://b/a\n', [`${QUERY}.metadata`]: '\x01' }],
  ['Redshift', { out_manifest: '{\n  "entries": [\n    {"url":"s3://b/a"}\n  ]\n}' }],
  ['S3 Inventory', { 'x/manifest.json': '{"sourceBucket":"b","files":[]}', 'x/manifest.checksum': '0' }],
])('the sidecars of %s are left out, with a note', async (_, sidecars) => {
  const { rows, source } = await read({ 'data/a.json': row('a'), ...sidecars });
  expect(rows).toEqual([['a']]);
  expect(source.guesses[0]).toMatch(/left out as not data/);
});

test('data that is called a manifest is read', async () => {
  expect(await letters({ 'a.json': row('a'), 'manifest.json': row('b') })).toBe('ab');
});

test("Databricks' files count once committed, and until they are replaced", async () => {
  const part = (id) => `day=1/part-0-tid-${id}-x.json`;
  const committed = (added, removed = []) => JSON.stringify({ added: [`part-0-tid-${added}-x.json`], removed });
  const files = {
    ...Object.fromEntries([...'abcd'].map((letter, id) => [part(id), row(letter)])),
    'day=1/_committed_1': committed(1),
    'day=1/_committed_2': committed(2, ['part-0-tid-1-x.json']),
    'day=1/_started_3': '',
  };
  expect(await letters(files)).toBe('ac');
  expect(await letters(files, { glob: '**/part-*' })).toBe('abcd');
});

test("a streaming job's files count if its log lists them", async () => {
  const batch = (...names) =>
    `v1\n${names.map((name) => JSON.stringify({ path: `s3a://old/place/${name}`, action: 'add' })).join('\n')}`;
  const files = { 'a a': row('a'), b: row('b'), c: row('c'), '_spark_metadata/9.compact': batch('a%20a') };
  expect(await letters({ ...files, '_spark_metadata/10': batch('c') })).toBe('ac');
  await expect(letters({ ...files, '_spark_metadata/11': batch('c') })).rejects.toThrow(/gap: batch 10 is missing/);
  await expect(letters({ ...files, '_spark_metadata/10': batch('d') })).rejects.toThrow(/lacks the committed file/);
});

test.each([
  ['.hoodie/hoodie.properties', /Hudi table/],
  ['t/_delta_log/00000000000000000000.json', /t is a Delta Lake table/],
])('a folder with %s is not read as plain files', async (marker, message) => {
  await expect(letters({ 't/a.json': row('a'), [marker]: '{}' })).rejects.toThrow(message);
});
