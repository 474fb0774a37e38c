/** The run record, from the plan and the progress. */

import type { InputRecord, RunRecord, StageRecord, TableRecord } from '../protocol/record.ts';
import { RECORD_VERSION } from '../protocol/record.ts';
import { type Exchange, roleOf, type Stage } from '../protocol/stage.ts';
import type { Manifest } from '../protocol/task.ts';
import { stageTotals } from '../runs/totals.ts';
import type { Json } from '../sql/quote.ts';
import { collapseIterations } from './iterations.ts';
import type { RunPlan } from './plans.ts';
import { manifestsOf, type Progress } from './progress.ts';
import type { Run } from './run.ts';
import { expectedSize, spendingOf } from './spending.ts';
import { estimateTasks } from './tasks.ts';

const SKEW = { times: 4, minRows: 1000 };

/** All that can be said of a run that has no plan, perhaps because its request is not valid. */
export function bareRecord({ id, startedAt, input }: Run): RunRecord {
  const { job, sql, params } = (input ?? {}) as Record<string, unknown>;
  return {
    version: RECORD_VERSION,
    id,
    job: typeof job === 'string' ? job : 'sql',
    sql: typeof sql === 'string' ? sql : null,
    status: 'running',
    startedAt,
    endedAt: null,
    params: typeof params === 'object' && params !== null ? (params as Record<string, Json>) : {},
    inputs: [],
    stages: [],
    tables: [],
    charts: [],
    clusterings: [],
    error: null,
    usage: null,
    cost: null,
    estimate: null,
  };
}

export function recordOf(run: Run, plan: RunPlan, progress: Progress, turns: number): RunRecord {
  return {
    ...bareRecord(run),
    job: plan.job,
    params: plan.params,
    inputs: inputRecords(plan, progress),
    stages: [
      ...(plan.pivotStages ?? []).filter(({ id }) => !progress.stages.some((stage) => stage.id === id)),
      ...collapseIterations(
        progress.stages,
        progress.stages.map((stage) => stageRecord(plan, progress, stage)),
      ),
    ],
    tables: plan.tables.map((table) => tableRecord(progress, table)),
    charts: plan.charts,
    clusterings: progress.clusterings,
    ...spendingOf(run, plan, progress, turns),
  };
}

function inputRecords(plan: RunPlan, { stages, finished }: Progress): InputRecord[] {
  const setAside = stages
    .flatMap(({ id }) => finished.get(id)?.manifests ?? [])
    .flatMap((manifest) => manifest.badRows);
  return plan.sources.map(({ name, objectCount, bytes, columns, guesses, reader }) => {
    // An input that is scanned twice meets its bad rows twice.
    const byScan = new Map<string, number>();
    const own = setAside.filter(({ source }) => source === name);
    for (const { scan, count } of own) byScan.set(scan, (byScan.get(scan) ?? 0) + count);
    const uris = plan.uris[name] ?? plan.uris[name.split('.')[0] ?? ''] ?? [];
    const badRowFiles = own.flatMap(({ uri }) => uri ?? []);
    return {
      name,
      uris,
      format: reader.format,
      objects: objectCount,
      bytes,
      columns,
      guesses,
      badRows: Math.max(0, ...byScan.values()),
      badRowFiles,
    };
  });
}

function stageRecord(plan: RunPlan, progress: Progress, stage: Stage): StageRecord {
  const { stages, finished, started } = progress;
  const manifests = finished.get(stage.id)?.manifests;
  const running = started.get(stage.id);
  const bytesOf = (id: string): number => expectedSize(progress, id);
  return {
    id: stage.id,
    name: stage.name,
    role: roleOf(stage),
    status: manifests ? 'succeeded' : running ? 'running' : 'waiting',
    sql: stage.sql,
    reads: stage.reads.map((read) => ({
      name: read.name,
      input: read.kind === 'input' ? read.source : null,
      stages: read.kind === 'stages' ? read.stages : [],
      mode: read.mode,
    })),
    exchange: describeExchange(stage, stages),
    tasks: manifests?.length ?? running?.tasks.length ?? estimateTasks(plan, stage, bytesOf),
    fallback: stage.fallback,
    estimatedRows: stage.estimatedRows,
    skew: describeSkew(stage.exchange, manifests ?? []),
    ...stageTotals((manifests ?? running?.reused ?? []).map(({ record }) => record)),
  };
}

function tableRecord(progress: Progress, { name, columns, target }: RunPlan['tables'][number]): TableRecord {
  const stages = progress.results.get(name) ?? [];
  const manifests = stages.every((id) => progress.finished.has(id)) ? manifestsOf(progress, stages) : undefined;
  return {
    name,
    columns,
    rows: manifests?.reduce((sum, { record }) => sum + record.rows, 0) ?? null,
    uri: target?.folder ?? null,
    parts: manifests?.flatMap(({ object }) => object?.uri ?? []) ?? [],
  };
}

function describeExchange({ id, exchange }: Stage, stages: readonly Stage[]): string {
  if (exchange.kind === 'result') return `result ${exchange.table}`;
  if (exchange.kind === 'accumulator') return 'totals for the next turn';
  if (exchange.kind === 'keep' && exchange.sampleKey) return 'keep, with a sample of the sort keys';
  const readers = stages.flatMap(({ reads }) =>
    reads.filter((read) => read.kind === 'stages' && read.stages.includes(id)),
  );
  const modes = [...new Set(readers.map(({ mode }) => mode))];
  const VERBS = { split: 'keep', gather: 'gather into one task', broadcast: 'broadcast', value: 'hand to every task' };
  const shuffle =
    'on' in exchange
      ? `shuffle ${exchange.kind === 'range' ? 'by ranges of' : 'on'} (${exchange.on}) into ${exchange.buckets} buckets`
      : '';
  return modes.map((mode) => (mode === 'shuffle' ? shuffle : VERBS[mode])).join(', and ') || 'keep';
}

/** Each task names its fullest bucket. A key that dominates the stage is the fullest in every task. */
function describeSkew(exchange: Exchange, manifests: readonly Manifest[]): string | null {
  if (!('buckets' in exchange) || exchange.buckets < 2) return null;
  const rowsIn = new Map<number, number>();
  for (const { bucket, rows } of manifests.flatMap((manifest) => manifest.fullestBucket ?? [])) {
    rowsIn.set(bucket, (rowsIn.get(bucket) ?? 0) + rows);
  }
  const fullest = Math.max(0, ...rowsIn.values());
  const total = manifests.reduce((sum, { record }) => sum + record.rows, 0);
  const others = (total - fullest) / (exchange.buckets - 1);
  if (fullest < SKEW.minRows || fullest <= others * SKEW.times) return null;
  return `${Math.round((100 * fullest) / total)}% of the rows fall in one of ${exchange.buckets} buckets: a value of (${exchange.on}) dominates`;
}
