import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { publishTables } from '../../shared/outputs/publish.ts';
import { checkTargets } from '../../shared/outputs/targets.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { createRuntime, dataFiles, filesIn, runAt, stageTable, textOf } from './harness.ts';

const runtime = createRuntime();

/** Run `n` writes `n` CSV files, each holding `n`. */
const staged = new Map();
async function tableOf(n, out, name = 't') {
  staged.set(
    n,
    staged.get(n) ?? (await stageTable(runtime, Array(n).fill(`SELECT ${n} AS n`), { out, outFormat: 'csv' })),
  );
  return { ...staged.get(n), name, target: { ...staged.get(n).target, folder: join(out, name) } };
}
const rowsOf = (n) => Array(n).fill(`n\n${n}\n`);
const publish = async (n, out, store = runtime.store) =>
  publishTables({ ...runtime, store }, runAt(n), [await tableOf(n, out)]);

/** Passes each call that changes the store through `around`. Without paths, publishing treats it as it does S3. */
function wrappedStore(around, hasPaths) {
  const store = new FolderStore();
  for (const method of ['write', 'claim', 'copy', 'remove']) {
    const call = store[method].bind(store);
    store[method] = (...args) => around(() => call(...args), method, args);
  }
  if (!hasPaths) store.localPath = () => undefined;
  return store;
}

function expectExactly(n, out) {
  const folder = join(out, 't');
  expect(textOf(folder)).toEqual(rowsOf(n));
  const success = JSON.parse(readFileSync(join(folder, '_SUCCESS'), 'utf8'));
  expect(success).toMatchObject({ pintail: 1, run: `run-${n}`, rows: n });
  expect(success.files.map(({ path }) => path)).toEqual(dataFiles(folder));
  expect(filesIn(folder).filter((path) => path.endsWith('.pending'))).toEqual([]);
}

test('a run replaces every trace of the one before, and keeps what is not its own', async () => {
  const out = tempFolder({ 't/README.md': 'mine', 't/.keep': '', 'other/data.csv': 'mine' });
  const partitioned = await stageTable(runtime, ['SELECT 1 a, 2 b, 3 c'], { out, partitionBy: { t: ['a', 'b'] } });
  await publishTables(runtime, runAt(0), [partitioned]);
  await publish(1, out);
  expect(existsSync(join(out, 't/a=1'))).toBe(false);
  expect(filesIn(out)).toEqual([
    'other/data.csv',
    't/.keep',
    't/.pintail-run-1.committed',
    't/README.md',
    't/_SUCCESS',
    expect.stringMatching(/^t\/part-00000-\w+\.csv$/),
  ]);
});

test('an older run does not replace a newer one', async () => {
  const out = tempFolder();
  await publish(3, out);
  await publish(2, out);
  expectExactly(3, out);
});

test('a file that appeared during the run stops the publish, and is kept', async () => {
  const out = tempFolder();
  await publish(1, out);
  writeFileSync(join(out, 't/theirs.csv'), 'x');
  await expect(publish(2, out)).rejects.toThrow(/did not write: theirs\.csv/);
  expect(textOf(join(out, 't'))).toEqual([...rowsOf(1), 'x']);
});

test('an edited manifest cannot have a file outside the folder deleted', async () => {
  const out = tempFolder({ 'precious.csv': 'x' });
  await publish(1, out);
  const success = JSON.parse(readFileSync(join(out, 't/_SUCCESS'), 'utf8'));
  success.files.push({ path: '../precious.csv', bytes: 1 });
  writeFileSync(join(out, 't/_SUCCESS'), JSON.stringify(success));
  await publish(2, out);
  expect(readFileSync(join(out, 'precious.csv'), 'utf8')).toBe('x');
});

describe.each([
  ['a folder', true],
  ['an object store', false],
])('on %s', (_, hasPaths) => {
  test('a failure in the second table leaves both tables as they were', async () => {
    const out = tempFolder();
    const both = async (n) => [await tableOf(n, out), await tableOf(n, out, 'u')];
    await publishTables(runtime, runAt(1), await both(1));
    const before = filesIn(out);
    const store = wrappedStore((call, _, args) => {
      return args.some((arg) => arg.includes?.('/u/part-00001')) ? Promise.reject(new Error('disk full')) : call();
    }, hasPaths);
    await expect(publishTables({ ...runtime, store }, runAt(2), await both(2))).rejects.toThrow('disk full');
    expect(filesIn(out)).toEqual(before);
  });

  test.each([2, 3])('killed at any step, it loses nothing, and run %i puts the folder right', async (next) => {
    for (let steps = 0, wasKilled = true; wasKilled; steps++) {
      const out = tempFolder();
      await publish(1, out);
      let left = steps;
      const store = wrappedStore((call) => (left-- > 0 ? call() : Promise.reject(new Error('killed'))), hasPaths);
      wasKilled = await publish(2, out, store).then(() => false, Boolean);
      expect(wasKilled || steps > 5).toBe(true);

      const { run, files } = JSON.parse(readFileSync(join(out, 't/_SUCCESS'), 'utf8'));
      expect(files.map(({ path }) => readFileSync(join(out, 't', path), 'utf8'))).toEqual(rowsOf(Number(run.at(-1))));
      await checkTargets(runtime, [(await tableOf(next, out)).target], []);
      await publish(next, out);
      expectExactly(next, out);
    }
  });

  test('duplicate attempts and other runs in any order leave the newest run', async () => {
    const property = fc.asyncProperty(fc.infiniteStream(fc.nat(4)), async (delays) => {
      const out = tempFolder();
      const store = wrappedStore(async (call) => {
        await new Promise((resolve) => setTimeout(resolve, delays.next().value ** 2 / 2));
        return call();
      }, hasPaths);
      await Promise.all([1, 2, 3, 3].map((n) => publish(n, out, store)));
      expectExactly(3, out);
    });
    await fc.assert(property, { seed: 5, numRuns: 20 });
  });
});
