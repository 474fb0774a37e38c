import { extname } from 'node:path';
import { registerFunctions } from '../code/functions.ts';
import type { CodeContext, JobCode } from '../code/job-code.ts';
import { required } from '../errors.ts';
import { doKMeans } from '../kmeans/work.ts';
import { mapRows } from '../map-reduce/map.ts';
import { reducePairs } from '../map-reduce/reduce.ts';
import { stageOutput } from '../outputs/stage.ts';
import type { InputRead, Stage } from '../plan/stage.ts';
import type { RunLayout } from '../runs/layout.ts';
import type { Limits } from '../runtime.ts';
import { openPieces, readParquet } from '../shuffle/read.ts';
import { travelsAsItIs } from '../shuffle/wire.ts';
import { type Written, writeBuckets, writeWhole } from '../shuffle/write.ts';
import { openSplits } from '../sources/open.ts';
import type { OpenedSplits, SourceContext } from '../sources/source.ts';
import { mayReadClock, stopClock } from '../sql/clock.ts';
import { quoteName } from '../sql/quote.ts';
import { codeError, queryError } from './query-error.ts';
import type { BadRows, Manifest, Task } from './task.ts';

const SAMPLED_ROWS = 128;
/** Any prefix of a sort key is a valid place to cut. */
const SAMPLED_KEY_BYTES = 128;

export interface TaskContext extends SourceContext {
  readonly limits: Limits;
  readonly layout: RunLayout;
  readonly attempt: string;
  readonly signal: AbortSignal | undefined;
  readonly code: JobCode | undefined;
}

type Output = Omit<Manifest, 'attempt' | 'record'>;

interface OpenedInput {
  readonly read: InputRead;
  readonly opened: OpenedSplits;
}

/** Fetches a task's reads, runs its stage's SQL over them, and stores the rows under the attempt's name. */
export async function compute(context: TaskContext, task: Task): Promise<Output> {
  const { session } = context;
  const { stage } = task;
  const inputs: OpenedInput[] = [];
  try {
    if (context.code) registerFunctions(session, context.code.job);
    if (mayReadClock(stage.sql)) await stopClock(session, task.now);
    const fail = async (error: unknown): Promise<never> => {
      const blamed = codeError(error);
      if (blamed) throw blamed;
      for (const { opened } of inputs) await opened.diagnose(error);
      throw queryError(error, stage, context.limits);
    };
    const sql = await openReads(context, task, inputs, fail);
    if (stage.kmeans) return { tally: await doKMeans(session, sql, stage.kmeans).catch(fail), badRows: [] };
    const rows = stage.map ? await mapRows(withCode(context), stage.map, sql).catch(fail) : sql;
    const written = await write(context, stage, rows).catch(fail);
    const badRows = await finishInputs(context, stage, inputs);
    return { ...(await deliver(context, stage, written)), badRows };
  } finally {
    for (const { opened } of inputs) await opened.close();
  }
}

/** Gives the stage's SQL with its reads defined. Opened inputs are added to `inputs`, to be closed whatever happens. */
async function openReads(
  context: TaskContext,
  { stage, shares }: Task,
  inputs: OpenedInput[],
  fail: (error: unknown) => Promise<never>,
): Promise<string> {
  const ctes: string[] = [];
  const files: (readonly string[])[] = [];
  for (const [index, read] of stage.reads.entries()) {
    const share = required(shares[index], `the share of ${read.name}`);
    let rows: { sql: string; files: readonly string[] } | undefined;
    if (read.kind === 'stages' && 'pieces' in share)
      rows = await openPieces(context, share.pieces, read.columns, share.buckets);
    if (read.kind === 'stages' && read.reduce && rows) {
      const reduced = `#reduced${index}`;
      await reducePairs(withCode(context), read.reduce, rows.sql, reduced).catch(fail);
      rows = { sql: `FROM ${quoteName(reduced)}`, files: [] };
    }
    if (read.kind === 'input' && 'splits' in share) {
      const opened = await openSplits(context, share.splits, share.scan);
      inputs.push({ read, opened });
      rows = opened;
    }
    ctes.push(`${quoteName(read.name)} AS NOT MATERIALIZED (${required(rows, read.name).sql})`);
    files.push(rows?.files ?? []);
  }
  await context.session.seal(files.flat());
  return ctes.length === 0 ? stage.sql : `WITH ${ctes.join(', ')} FROM (${stage.sql})`;
}

function withCode({ session, code, signal }: TaskContext): CodeContext {
  return { session, signal, code: required(code, "the job's code") };
}

function write({ session }: TaskContext, { exchange, columns }: Stage, sql: string): Promise<Written> {
  return 'bucket' in exchange ? writeBuckets(session, sql, columns, exchange) : writeWhole(session, sql, columns);
}

async function finishInputs(
  { store, layout, attempt }: TaskContext,
  stage: Stage,
  inputs: readonly OpenedInput[],
): Promise<BadRows[]> {
  const found: BadRows[] = [];
  for (const [index, { read, opened }] of inputs.entries()) {
    const { badRows: count, badRowsFile: file } = await opened.finish();
    if (count === 0) continue;
    const uri = file && layout.badRows(stage.id, attempt, `${index}${extname(file)}`);
    if (uri && file) await store.write(uri, { file });
    found.push({ source: read.source, scan: read.scan, count, uri });
  }
  return found;
}

async function deliver(
  context: TaskContext,
  { id, exchange, columns }: Stage,
  written: Written,
): Promise<Omit<Output, 'badRows'>> {
  const { store, session, layout, attempt } = context;
  const { file, segments, fullestBucket } = written;
  if (segments.length === 0) return {};
  const uri = exchange.kind === 'result' ? layout.result(id, attempt) : layout.shuffle(id, attempt);
  await store.write(uri, { file });
  const object = { uri, segments };

  const sql = readParquet([file], columns);
  if (exchange.kind === 'result' && exchange.target) {
    const part = { sql, columns, parquetUri: columns.every(travelsAsItIs) ? uri : undefined };
    return { object, staged: await stageOutput(context, part, exchange.target, layout.staged(id, attempt)) };
  }
  if (exchange.kind === 'keep' && exchange.sampleKey) {
    const sampled = await session.rows<{ key: string }>(`
      SELECT left(hex(${exchange.sampleKey}), ${2 * SAMPLED_KEY_BYTES}) AS key
      FROM (${sql}) USING SAMPLE reservoir(${SAMPLED_ROWS} ROWS) REPEATABLE (1)`);
    return { object, samples: sampled.map(({ key }) => key) };
  }
  return { object, fullestBucket };
}
