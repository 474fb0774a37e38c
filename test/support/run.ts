import { spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { launch } from '../../client/follow.ts';
import { createLocalRunner } from '../../client/local/runner.ts';
import { failureOf } from '../../client/run-error.ts';
import { writeRows } from '../../shared/outputs/formats/copy.ts';
import { withTable } from '../../shared/runs/results.ts';
import { tempFolder } from './folders.ts';

const COMMAND = fileURLToPath(new URL('../../cli/pintail.cjs', import.meta.url));

/**
 * Runs a job in this process, through the state machine, and throws its error if it fails.
 * `job` is a `defineJob` result, a bundled job's name or a file's path. `options` are the local runner's: `store`,
 * `home`, `limits`, `intercept`. `await rows(table)` gives what `--format json` prints, for an output or a kept table.
 */
export function runJob(job, request = {}, options = {}) {
  if (typeof job === 'string') return run({ job, ...request }, options);
  return run({ job: job.name, ...request }, { loadJob: async () => job, ...options });
}

export function runSql(sql, request = {}, options = {}) {
  return run({ sql, ...request }, options);
}

/** Like `runJob`, for any execution input. A thrown error has the run's `record`. */
export async function run(input, options = {}) {
  const runner = createLocalRunner({
    home: options.home ?? tempFolder(),
    keepScratch: true,
    retryDelayMs: 0,
    ...options,
  });
  const record = await launch(runner, input).ended;
  if (record.status !== 'succeeded') throw Object.assign(failureOf(record), { record });
  const rows = (name = 'result') => {
    const table = record.tables.find((candidate) => candidate.name === name);
    if (!table) throw new Error(`The run kept no table "${name}". Add it to the request's \`keep\`.`);
    return withTable(runner.runtime, table, async (session, sql) => {
      return JSON.parse(await readFile(await writeRows(session, sql, 'json'), 'utf8'));
    });
  };
  return { record, rows, runtime: runner.runtime };
}

/**
 * Starts the real command, which rebuilds itself if a source has changed. `options`: `cwd`, `env`, `stdin`, and `home` (a new
 * folder when left out). `ended` gives `{ status, signal, stdout, stderr }`, and never rejects for an exit status.
 */
export function startPintail(args, { cwd, env, stdin, home = tempFolder() } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], {
    cwd,
    env: { ...process.env, PINTAIL_HOME: home, ...env },
    stdio: [stdin === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
  });
  child.stdin?.end(stdin);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  return { child, output, ended };
}

export function pintail(args, options) {
  return startPintail(args, options).ended;
}
