import { extname } from 'node:path';
import { messageOf, required } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { stageOutput } from '../outputs/stage.ts';
import type { RunLayout } from '../protocol/layout.ts';
import { FINE_BUCKET } from '../protocol/segment.ts';
import type { InputRead, OperatorWork, Stage } from '../protocol/stage.ts';
import type { BadRows, Manifest, Task } from '../protocol/task.ts';
import { openPieces, readParquet } from '../shuffle/read.ts';
import { type Written, writeBuckets, writeResult, writeWhole } from '../shuffle/write.ts';
import { openSplits } from '../sources/open.ts';
import type { OpenedSplits, SourceContext } from '../sources/source.ts';
import { traceValue } from '../sources/trace.ts';
import { stopClock } from '../sql/clock.ts';
import { quoteName } from '../sql/quote.ts';
import { travelsAsItIs } from '../sql/wire.ts';
import { registerFunctions } from './code/functions.ts';
import type { JobCode } from './code/job-code.ts';
import type { OperatorExecution } from './operator.ts';
import { codeError, doesNotFit, isAboutValue, queryError } from './query-error.ts';

const SAMPLED_ROWS = 128;
/** Any prefix of a sort key is a valid place to cut. */
const SAMPLED_KEY_BYTES = 128;

export interface TaskContext extends SourceContext {
  readonly limits: Limits;
  readonly layout: RunLayout;
  readonly attempt: string;
  readonly operators: Readonly<Record<string, OperatorExecution>>;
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
    if (stage.readsClock) await stopClock(session, task.now);
    const fail = async (error: unknown): Promise<never> => {
      const blamed = codeError(error);
      if (blamed) throw blamed;
      for (const { opened } of inputs) await opened.diagnose(error);
      throw queryError(
        error,
        stage,
        context.limits,
        isAboutValue(error) ? await traceValues(context, task, error) : [],
      );
    };
    checkDisk(context, task);
    const reads = await openReads(context, task, inputs, fail);
    const ctes = reads.map(({ name, sql }) => `${name} AS NOT MATERIALIZED (${sql})`);
    const sql = ctes.length === 0 ? stage.sql : `WITH ${ctes.join(', ')} FROM (${stage.sql})`;
    const { operator } = stage;
    const given = operator
      ? await operatorOf(context, operator).afterQuery(context, operator.work, sql).catch(fail)
      : { sql };
    if ('accumulator' in given) return { ...given, badRows: [] };
    const rows = given.sql;
    const written = await write(context, task, rows)
      .catch(async (error) => {
        if (inputs.length > 0 || operator || !messageOf(error).startsWith('Out of Memory')) throw error;
        // A sort leaves the Parquet reader no memory, and the reader's cannot spill. A table's can.
        for (const { name, sql } of reads) await session.run(`CREATE TABLE ${name} AS ${sql}`);
        return write(context, task, stage.sql);
      })
      .catch(fail);
    const badRows = await finishInputs(context, stage, inputs);
    return { ...(await deliver(context, stage, written)), width: task.width, badRows };
  } finally {
    for (const { opened } of inputs) await opened.close();
  }
}

async function traceValues(context: TaskContext, { shares }: Task, error: unknown): Promise<string[]> {
  const traces = shares.map((share) =>
    'splits' in share ? traceValue(context, share.splits, share.scan, messageOf(error)) : undefined,
  );
  return (await Promise.all(traces)).flatMap((trace) => trace ?? []);
}

/** Finds out before fetching what would otherwise show as a full disk. */
function checkDisk({ limits }: TaskContext, { stage, shares }: Task): void {
  const segments = shares.flatMap((share) =>
    'pieces' in share ? share.pieces.flatMap((piece) => piece.segments) : [],
  );
  if (segments.reduce((sum, { bytes }) => sum + bytes, 0) > limits.diskBytes) throw doesNotFit(stage, limits);
}

/** Gives a query for each read. Opened inputs are added to `inputs`, to be closed whatever happens. */
async function openReads(
  context: TaskContext,
  { stage, shares }: Task,
  inputs: OpenedInput[],
  fail: (error: unknown) => Promise<never>,
): Promise<{ name: string; sql: string }[]> {
  const queries: { name: string; sql: string }[] = [];
  const files: (readonly string[])[] = [];
  for (const [index, read] of stage.reads.entries()) {
    const share = required(shares[index], `the share of ${read.name}`);
    let rows: { sql: string; files: readonly string[] } | undefined;
    if (read.kind === 'stages' && 'pieces' in share)
      rows = await openPieces(context, share.pieces, read.columns, share.buckets);
    if (read.kind === 'stages' && read.operator && rows) {
      const table = `#operator${index}`;
      await operatorOf(context, read.operator).beforeQuery?.(context, read.operator.work, rows.sql, table).catch(fail);
      rows = { sql: `FROM ${quoteName(table)}`, files: [] };
    }
    if (read.kind === 'input' && 'splits' in share) {
      const opened = await openSplits(context, share.splits, share.scan);
      inputs.push({ read, opened });
      rows = opened;
    }
    queries.push({ name: quoteName(read.name), sql: required(rows, read.name).sql });
    files.push(rows?.files ?? []);
  }
  await context.session.seal(files.flat());
  return queries;
}

function operatorOf({ operators }: TaskContext, { name }: OperatorWork): OperatorExecution {
  return required(operators[name], name);
}

async function write({ session }: TaskContext, { stage, width }: Task, sql: string): Promise<Written> {
  const { exchange, columns } = stage;
  if (exchange.kind === 'result') return writeResult(session, sql, columns);
  if (!('bucket' in exchange)) return writeWhole(session, sql, { ...exchange, columns });
  if (!width) return writeBuckets(session, sql, { ...exchange, columns });
  const fine = quoteName(FINE_BUCKET.name);
  const rows = `SELECT *, CAST(${exchange.bucket} AS INTEGER) AS ${fine} FROM (${sql})`;
  const coarse = { ...exchange, bucket: `${fine} // ${width}`, buckets: Math.ceil(exchange.buckets / width) };
  // Skew shows in the merge stage, which has the real buckets.
  return {
    ...(await writeBuckets(session, rows, { ...coarse, columns: [...columns, FINE_BUCKET] })),
    fullestBucket: undefined,
  };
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
  const { file, segments, fullestBucket, keys } = written;
  if (segments.length === 0) return {};
  const uri = exchange.kind === 'result' ? layout.result(id, attempt) : layout.shuffle(id, attempt);
  await store.write(uri, { file });
  const object = { uri, segments };

  const sql = readParquet([file], columns);
  if (exchange.kind === 'result' && exchange.target) {
    const bytes = segments.reduce((sum, segment) => sum + segment.bytes, 0);
    const part = { sql, columns, parquet: columns.every(travelsAsItIs) ? { uri, bytes } : undefined };
    return { object, staged: await stageOutput(context, part, exchange.target, layout.staged(id, attempt)) };
  }
  if (exchange.kind === 'keep' && exchange.sampleKey) {
    const sampled = await session.rows<{ key: string }>(`
      SELECT left(hex(${exchange.sampleKey}), ${2 * SAMPLED_KEY_BYTES}) AS key
      FROM (${sql}) USING SAMPLE reservoir(${SAMPLED_ROWS} ROWS) REPEATABLE (1)`);
    return { object, samples: sampled.map(({ key }) => key) };
  }
  return { object, fullestBucket, keys };
}
