/** `npm run bench -- tpch --help` */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { formatBytes } from '../../shared/bytes.ts';
import { describeMachine, printTable } from '../process.ts';
import { FOLDER } from '../settings.ts';
import { type DataSet, generate, MIN_SCALE } from './generate.ts';
import { measure, type Settings } from './measure.ts';
import { profile } from './profile.ts';
import { type Query, readQueries } from './queries.ts';
import { terabyte } from './terabyte.ts';

const atLeast = (min: number) => (text: string) => {
  if (!(Number(text) >= min)) throw new InvalidArgumentError(`It must be a number, at least ${min}.`);
  return Number(text);
};

const command = new Command('npm run bench -- tpch')
  .argument('[queries...]', 'q01 to q22 and w01 to w12; q or w for a whole set (default: all)')
  .option('--scale <factor>', "the scale factor (default: the data folder's, or 1)", atLeast(MIN_SCALE))
  .option('--scrambled', 'generate rows in a scrambled order, not in key order')
  .option('--data <folder>', 'where the tables are, or will be generated')
  .option('--generate-only', 'run no query')
  .option('--rounds <count>', 'times to run each query', atLeast(1), 3)
  .option('--results <folder>', 'where run records are kept (default: results/ in the data folder)')
  .option('--reuse-duckdb', "take DuckDB's times and answers from an earlier call, where there are any")
  .option('--timeout <seconds>', 'give up on a run of Pintail after this long', atLeast(1), 300)
  .option('--flags <text>', 'more flags for pintail sql, such as "--split-size 64MB"')
  .option('--terabyte', 'run no query, but model scale factor 1,000 on AWS from the run records in --results')
  .option('--profile', "print where each query's time goes");

/** Gives the exit status: 1 if any query failed or disagreed with DuckDB. */
export async function tpch(args: readonly string[]): Promise<number> {
  const options = command.parse(args, { from: 'user' }).opts();
  const wanted: DataSet = { scale: options.scale ?? 1, scrambled: options.scrambled ?? false };
  const data = resolve(options.data ?? join(FOLDER, `tpch-sf${wanted.scale}${wanted.scrambled ? '-scrambled' : ''}`));
  const { scale, scrambled } = await openOrGenerate(data, wanted);
  const described = `scale factor ${scale}, ${scrambled ? 'scrambled' : 'in key order'}`;
  if ((options.scale ?? scale) !== scale || (options.scrambled ?? scrambled) !== scrambled) {
    command.error(`${data} already holds ${described}.`);
  }
  if (options.generateOnly) return 0;

  const queries = choose(readQueries(scale), command.args);
  const settings: Settings = {
    data,
    results: resolve(options.results ?? join(data, 'results')),
    rounds: options.rounds,
    reuseDuckdb: options.reuseDuckdb ?? false,
    timeoutSeconds: options.timeout,
    flags: options.flags?.trim().split(/\s+/) ?? [],
  };
  if (options.terabyte) {
    printTable(await terabyte(queries, settings, scale));
    return 0;
  }
  mkdirSync(settings.results, { recursive: true });
  console.log(`Synthetic TPC-H, ${described}. ${describeMachine(settings.rounds)}\n`);
  return report(queries, settings, options.profile ?? false);
}

async function report(queries: readonly Query[], settings: Settings, withProfile: boolean): Promise<number> {
  const rows = [['query', 'stages', 'tasks', 'written', 'Pintail', 'DuckDB', '× DuckDB']];
  const ratios = new Map<string, number>();
  for (const query of queries) {
    try {
      const { pintail, duckdbSeconds } = await measure(query, settings);
      const { stages } = pintail.record;
      const total = (figure: 'tasks' | 'bytes'): number => stages.reduce((sum, stage) => sum + stage[figure], 0);
      const ratio = pintail.seconds / duckdbSeconds;
      const times = [pintail.seconds, duckdbSeconds].map((seconds) => `${seconds.toFixed(2)} s`);
      const work = [String(stages.length), String(total('tasks')), formatBytes(total('bytes'))];
      ratios.set(query.name, ratio);
      rows.push([query.name, ...work, ...times, ratio.toFixed(2)]);
      console.error(`${query.name}: ${times.join(' against ')}, ${ratio.toFixed(2)} times`);
      if (withProfile) printTable(profile(pintail.record, pintail));
    } catch (error) {
      rows.push([query.name, '', '', '', 'failed', '', '']);
      console.error(`${query.name} failed: ${error instanceof Error ? error.message : error}`);
    }
  }
  printTable(rows);
  for (const [prefix, title] of Object.entries({ q: 'TPC-H', w: 'Warehouse' })) {
    const set = [...ratios].filter(([name]) => name.startsWith(prefix)).map(([, ratio]) => ratio);
    if (set.length === 0) continue;
    const mean = Math.exp(set.reduce((sum, ratio) => sum + Math.log(ratio), 0) / set.length);
    console.log(`${title}: geometric mean ${mean.toFixed(2)} of ${set.length}, worst ${Math.max(...set).toFixed(2)}.`);
  }
  if (ratios.size === queries.length) return 0;
  console.log(`${queries.length - ratios.size} failed, and are in no mean.`);
  return 1;
}

/** The marker is written last, so a folder that has it is complete. */
async function openOrGenerate(folder: string, wanted: DataSet): Promise<DataSet> {
  const marker = join(folder, 'tpch.json');
  if (existsSync(marker)) return JSON.parse(readFileSync(marker, 'utf8'));
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    command.error(`${folder} is not empty, and has no tpch.json. Empty it, or name another folder.`);
  }
  console.error(`Making ${folder}`);
  await generate(folder, wanted);
  writeFileSync(marker, JSON.stringify(wanted));
  return wanted;
}

function choose(queries: Query[], names: readonly string[]): Query[] {
  if (names.length === 0) return queries;
  return names.flatMap((name) => {
    const padded = name.replace(/^([qw])(\d)$/, '$10$2');
    const found = queries.filter((query) => query.name === padded || query.name[0] === name);
    return found.length > 0 ? found : command.error(`There is no query "${name}".`);
  });
}
