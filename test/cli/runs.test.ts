import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, startPintail } from '../support/run.ts';

const ENDLESS = 'SELECT sum(hash(i) % 7) FROM range(1000000000000) AS t(i)';

/** Starts a query that would take hours, and waits until its task is at work. */
async function startEndless() {
  const [home, out] = [tempFolder(), tempFolder()];
  const started = startPintail(['sql', ENDLESS, '--out', out], { home });
  const id = await vi.waitFor(() => /Run (\S+) has started/.exec(started.output.stderr)[1], { timeout: 60_000 });
  const status = async () => JSON.parse((await pintail(['status', id, '--format', 'json'], { home })).stdout).status;
  return { ...started, id, home, out, status };
}

describe('a local run', () => {
  test('stops on Ctrl-C, publishing nothing and leaving no temporary files', async ({ onTestFinished }) => {
    const { child, ended, id, home, out, status } = await startEndless();
    onTestFinished(() => child.kill('SIGKILL'));
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining(`pintail resume ${id}`) });
    expect(await status()).toBe('cancelled');
    expect(readdirSync(out)).toEqual([]);
    expect(existsSync(join(home, 'temp', id))).toBe(false);
  });

  test('cannot be resumed while it runs, and is cancelled from another process', async ({ onTestFinished }) => {
    const { child, ended, id, home } = await startEndless();
    onTestFinished(() => child.kill('SIGKILL'));
    expect(await pintail(['resume', id], { home })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/still running/),
    });
    expect((await pintail(['cancel', id.slice(-6)], { home })).status).toBe(0);
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('was cancelled') });
  });

  test('is listed as interrupted once its process is killed', async () => {
    const { child, ended, id, home } = await startEndless();
    child.kill('SIGKILL');
    await ended;
    expect((await pintail(['runs'], { home })).stdout).toMatch(new RegExp(`${id} +interrupted .*SELECT sum`));
  });

  test('gives its table again afterwards, and is not cancelled once it has succeeded', async () => {
    const home = tempFolder();
    await pintail(['sql', 'SELECT 42 AS answer'], { home });
    expect((await pintail(['cancel', 'last'], { home })).status).toBe(1);
    expect((await pintail(['status', 'last', '--print', 'result', '-f', 'csv'], { home })).stdout).toBe('answer\n42\n');
  });
});
