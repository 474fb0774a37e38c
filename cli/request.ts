import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isJobFile } from '../client/local/load-job.ts';
import { createLocalRunner } from '../client/local/runner.ts';
import { absolutePath, requestUri } from '../client/paths.ts';
import { completeRequest } from '../client/request.ts';
import { openRunner, type Runner } from '../client/runner.ts';
import { explainRun } from '../shared/coordinate/explain.ts';
import { UsageError } from '../shared/errors.ts';
import type { RequestInput } from '../shared/job/request.ts';
import { sameName } from '../shared/sql/names.ts';
import type { RunFlags } from './flags.ts';
import { inputPairs, withStandardInput } from './inputs.ts';

export type Subject = { readonly sql: string } | { readonly job: string };

/** The query itself, the path of a `.sql` file, or `-` for standard input. */
export async function sqlSubject(argument: string): Promise<Subject> {
  let bytes: Buffer = Buffer.from(argument);
  if (argument === '-') bytes = Buffer.concat(await process.stdin.toArray());
  else if (isSqlFile(argument)) {
    if (!isFile(argument)) throw new UsageError(`There is no file ${resolve(argument)}.`);
    bytes = readFileSync(argument);
  }
  // PowerShell saves text as UTF-16.
  const sql = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  if (sql.trim() === '') throw new UsageError('The query is empty.');
  return { sql };
}

export function jobSubject(argument: string): Subject {
  return { job: isJobFile(argument) ? absolutePath(argument) : argument };
}

/** For `explain`, which takes either. */
export async function anySubject(argument: string): Promise<Subject> {
  const isJob = argument !== '-' && !isSqlFile(argument) && (!/[\s(]/.test(argument) || isFile(argument));
  return isJob ? jobSubject(argument) : sqlSubject(argument);
}

/** Calls `use` with the complete request. One that reads standard input is valid only until `use` ends. */
export async function withRequest<T>(
  subject: Subject,
  flags: RunFlags,
  use: (runner: Runner, request: RequestInput, readsStandardInput: boolean) => Promise<T>,
): Promise<T> {
  const given = await buildRequest(subject, flags);
  const runner = await openRunner(flags.stage);
  return withStandardInput(await completeRequest(given, runner.runtime.home), async (request, readsStandardInput) => {
    const partitionBy = flags.partitionBy && (await partitionColumns(request, flags.partitionBy));
    return use(runner, { ...request, partitionBy }, readsStandardInput);
  });
}

/** Turns flags into an execution's input. Values stay text, for the engine to convert. */
export async function buildRequest(subject: Subject, flags: RunFlags): Promise<RequestInput> {
  const { out, outFormat, partitionBy, singleFile, splitSize, partitions, broadcastLimit, concurrency } = flags;
  if (out === undefined && (outFormat || partitionBy || singleFile)) {
    throw new UsageError('--out-format, --partition-by and --single-file describe what --out writes. Add --out URI.');
  }
  return {
    ...subject,
    inputs: group(inputPairs(flags.input ?? []), (uris) => uris),
    options: readerOptions(flags.option ?? []),
    params: Object.fromEntries((flags.param ?? []).map((text) => splitPair('--param', text, 'KEY=VALUE'))),
    out: out === undefined ? undefined : requestUri(out, '--out'),
    keep: flags.print === undefined ? [] : [flags.print],
    outFormat,
    singleFile,
    splitSize,
    partitions,
    broadcastLimit,
    concurrency,
    budget: flags.budget,
    incremental: flags.incremental,
  };
}

function readerOptions(texts: readonly string[]): RequestInput['options'] {
  const form = 'NAME.KEY=VALUE, as in sales.delimiter=";"';
  const options = texts.map((text) => {
    const [path, value] = splitPair('--option', text, form);
    // An input's name may hold a dot, as `f1.races` does.
    const [, name, key] = /^(.+)\.([^.]+)$/.exec(path) ?? [];
    if (!name || !key) throw new UsageError(`--option ${text}: write it as ${form}.`);
    return [name, [key, value] as const] as const;
  });
  return group(options, (settings) =>
    group(settings, (values, key) => {
      if (key === 'null' && values.length > 1) return values;
      return key === 'types' || key === 'columns' ? values.join(',') : (values.at(-1) ?? '');
    }),
  );
}

/** Columns given without a table go to each output that has them. */
async function partitionColumns(request: RequestInput, texts: readonly string[]): Promise<Record<string, string[]>> {
  const split = (columns: string): string[] => columns.split(',').flatMap((name) => name.trim() || []);
  const pairs = texts
    .filter((text) => text.includes('='))
    .map((text) => splitPair('--partition-by', text, 'TABLE=COLUMNS'));
  const named = group(pairs, (lists) => lists.flatMap(split));
  const columns = texts.filter((text) => !text.includes('=')).flatMap(split);
  if (columns.length === 0) return named;
  if (request.sql !== undefined) return { result: columns, ...named };
  const { tables } = await explainRun(createLocalRunner().runtime, { ...request, out: undefined, keep: [] });
  const fitting = tables.filter((table) => {
    return columns.every((wanted) => table.columns.some(({ name }) => sameName(name, wanted)));
  });
  if (fitting.length === 0) throw new UsageError(`--partition-by: no output of the job has ${columns.join(' and ')}.`);
  return { ...Object.fromEntries(fitting.map(({ name }) => [name, columns])), ...named };
}

function splitPair(flag: string, text: string, form: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new UsageError(`${flag} ${text}: write it as ${form}.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

function group<T, R>(
  pairs: readonly (readonly [string, T])[],
  merge: (values: T[], key: string) => R,
): Record<string, R> {
  const groups = new Map<string, T[]>();
  for (const [key, value] of pairs) groups.set(key, [...(groups.get(key) ?? []), value]);
  return Object.fromEntries([...groups].map(([key, values]) => [key, merge(values, key)]));
}

function isSqlFile(argument: string): boolean {
  return /\.sql$/i.test(argument) && (!/\s/.test(argument) || isFile(argument));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
