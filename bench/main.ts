/** `npm run bench -- [--rounds N] [NAME ...]` prints the tables of docs/performance.md. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { COMPARISON_HEADER, compare } from './compare.ts';
import { deployed } from './deployed.ts';
import { incremental } from './incremental.ts';
import { KMEANS_HEADER, kmeans } from './kmeans.ts';
import { model } from './model/csv.ts';
import { overlap } from './overlap.ts';
import { describeMachine, printTable } from './process.ts';
import { roundTrips } from './round-trips.ts';
import { SCALE_HEADER, scale } from './scale.ts';
import { POLARS_FOLDER } from './settings.ts';
import { sizes } from './sizes.ts';
import { smallTasks } from './small-tasks.ts';
import { tpch } from './tpch/command.ts';
import { WORKLOADS } from './workloads.ts';

const POLARS_VERSION = '0.25.2';

/** Beside the data, since nothing else needs it. On Node 20, npm skips its binary unless that is asked for by name. */
function installPolars(): void {
  if (existsSync(join(POLARS_FOLDER, 'node_modules/nodejs-polars'))) return;
  const binary = `nodejs-polars-${process.platform}-${process.arch}${process.platform === 'linux' ? '-gnu' : ''}`;
  const packages = ['nodejs-polars', binary].map((name) => `${name}@${POLARS_VERSION}`);
  execFileSync('npm', ['install', '--prefix', POLARS_FOLDER, '--loglevel', 'error', ...packages], {
    stdio: ['ignore', 2, 2],
  });
}

if (process.argv[2] === 'tpch') process.exit(await tpch(process.argv.slice(3)));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    only: { type: 'string' },
    requests: { type: 'string' },
    latency: { type: 'string' },
  },
});
const rounds = Number(values.rounds);
const local = [...Object.keys(WORKLOADS), 'kmeans', 'scale'];
const known = [...local, 'sizes', 'overlap', 'deployed', 'round-trips', 'model', 'incremental', 'small-tasks'];
const chosen = positionals.length > 0 ? positionals : local;
if (!Number.isInteger(rounds) || rounds < 1 || chosen.some((name) => !known.includes(name))) {
  console.error(`Usage: npm run bench -- [--rounds N] [${known.join('|')} ...]`);
  console.error('       npm run bench -- tpch --help');
  process.exit(2);
}

console.log(`${describeMachine(rounds)}\n`);
const rows: string[][] = [];
for (const name of chosen.filter((name) => name in WORKLOADS)) {
  installPolars();
  const workload = await WORKLOADS[name]?.();
  console.error(workload ? `Timing ${name}` : `Skipped ${name}: set PINTAIL_DATA.`);
  if (workload) rows.push(await compare(name, workload, rounds));
}
if (rows.length > 0) printTable([COMPARISON_HEADER, ...rows]);
if (chosen.includes('kmeans')) printTable([KMEANS_HEADER, ...(await kmeans(rounds))]);
if (chosen.includes('scale')) printTable([SCALE_HEADER, ...(await scale(rounds))]);
if (chosen.includes('sizes')) printTable(await sizes());
if (chosen.includes('overlap')) printTable(await overlap(rounds));
if (chosen.includes('deployed')) (await deployed()).forEach(printTable);
if (chosen.includes('round-trips')) printTable(await roundTrips(values.requests, Number(values.latency)));
if (chosen.includes('incremental')) printTable(await incremental(rounds, values.only));
if (chosen.includes('small-tasks')) printTable(await smallTasks(values.only));
if (chosen.includes('model')) printTable(model());
