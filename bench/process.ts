import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import type { RunRecord } from '../shared/protocol/record.ts';
import { FOLDER } from './settings.ts';

export const WORK = join(FOLDER, 'work');

export interface Timing {
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakBytes: number;
}

/** Loaded first into each process that is measured. */
const PROBE = `process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Empties the folder that engines write to. */
export function clearWork(): void {
  rmSync(WORK, { recursive: true, force: true });
  mkdirSync(WORK, { recursive: true });
  writeFileSync(join(WORK, 'probe.cjs'), PROBE);
}

/** Runs a whole Node process, from start to exit. */
function timeNode(script: string, args: readonly string[], timeoutSeconds?: number): Timing {
  const startedAt = Date.now();
  const start = performance.now();
  const { status, output, error } = spawnSync(
    process.execPath,
    ['--require', join(WORK, 'probe.cjs'), script, ...args],
    {
      env: { ...process.env, PINTAIL_HOME: join(WORK, 'home') },
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
      timeout: timeoutSeconds && timeoutSeconds * 1000,
      killSignal: 'SIGKILL',
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (error) throw new Error(`${script} was stopped after ${seconds.toFixed(0)} s: ${error.message}`);
  if (status !== 0) throw new Error(`${script} failed:\n${output[2]}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(output[3] ?? '');
  return {
    startedAt,
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakBytes: usage.maxRSS * 1024,
  };
}

export function timeEngine(engine: 'duckdb' | 'polars', args: readonly string[]): Timing {
  return timeNode(`dist/bench/engines/${engine}.js`, args);
}

export function timePintail(args: readonly string[], timeoutSeconds?: number): Timing & { readonly record: RunRecord } {
  const report = join(WORK, 'report.json');
  const timing = timeNode('cli/pintail.cjs', [...args, '--report', report], timeoutSeconds);
  return { ...timing, record: JSON.parse(readFileSync(report, 'utf8')) };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? Number.NaN) + (sorted[sorted.length >> 1] ?? Number.NaN)) / 2;
}

export function describeMachine(rounds: number): string {
  return `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, medians of ${rounds}.`;
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const [header = [], ...body] = rows;
  for (const row of [header, header.map(() => '---'), ...body]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}
