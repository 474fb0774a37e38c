/**
 * `0.1.0/` holds what that release wrote for `sales.csv`: a home with one run that succeeded and one that failed, and an
 * output. Only the folder's own path (now `/FIXTURE`) and the host's name were replaced. Never write it again with later code.
 */
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, runSql } from '../support/run.ts';

const [SUCCEEDED, FAILED] = ['20261221-102033-79ff60', '20261221-102036-0c4c87'];
const TOTALS = [
  { city: 'Cádiz', total: 5 + 7 },
  { city: 'Lugo', total: 10 + 1 },
];

function restore() {
  const folder = tempFolder();
  cpSync(fileURLToPath(new URL('0.1.0', import.meta.url)), folder, { recursive: true });
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || entry.name.endsWith('.parquet')) continue;
    const path = join(entry.parentPath, entry.name);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('/FIXTURE', folder));
  }
  return { home: join(folder, 'home'), out: join(folder, 'out') };
}

async function printed(home, ...args) {
  const { status, stdout, stderr } = await pintail(args, { home });
  expect(status, stderr).toBe(0);
  return stdout;
}

test('its runs are listed, with their status and error', async () => {
  expect(JSON.parse(await printed(restore().home, 'runs', '--format', 'json'))).toMatchObject([
    { id: FAILED, status: 'failed', error: { message: expect.stringContaining("'oops'") } },
    { id: SUCCEEDED, status: 'succeeded', error: null },
  ]);
});

test("a run's stages, bad rows and result are shown", async () => {
  const { home } = restore();
  const shown = await printed(home, 'status', SUCCEEDED);
  expect(shown).toContain('scan sales');
  const [input] = JSON.parse(await printed(home, 'status', SUCCEEDED, '--format', 'json')).inputs;
  expect(JSON.parse(readFileSync(input.badRowFiles[0], 'utf8'))).toMatchObject({ line: 4, value: 'oops' });
  expect(JSON.parse(await printed(home, 'status', SUCCEEDED, '--print', 'result', '--format', 'json'))).toEqual(TOTALS);
});

test('its output is read as an input, and then replaced by a new run in the same home', async () => {
  const { home, out } = restore();
  const table = join(out, 'result');
  const read = async () => (await runSql('FROM t ORDER BY city', { inputs: { t: table } }, { home })).rows();
  expect(await read()).toEqual(TOTALS);

  const earlier = JSON.parse(readFileSync(join(table, '_SUCCESS'), 'utf8'));
  await runSql(`SELECT 'Vigo' AS city, 3 AS total`, { out }, { home });
  expect(await read()).toEqual([{ city: 'Vigo', total: 3 }]);
  expect(existsSync(join(table, earlier.files[0].path))).toBe(false);
});
