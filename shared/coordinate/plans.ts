/** A run's plan, and the later generations of it that follow when an inferred schema turns out wrong. */
import { cachePlanningReads } from '../cache/planning-reads.ts';
import { PintailError, required } from '../errors.ts';
import { paramsAsJson } from '../job/params.ts';
import { resolveRequest } from '../job/resolve.ts';
import type { PivotValues } from '../plan/logical/catalog.ts';
import type { Plan } from '../plan/plan.ts';
import type { RunRecord, StageRecord } from '../protocol/record.ts';
import type { Source } from '../protocol/source.ts';
import { digestOf } from '../protocol/stage.ts';
import type { Revision } from '../protocol/task.ts';
import { withTable } from '../runs/results.ts';
import { reviseSource } from '../sources/schema/evolve.ts';
import type { Json } from '../sql/quote.ts';
import { agreeOn } from '../stores/objects.ts';
import { prepare } from './prepare.ts';
import { type Run, requestOf } from './run.ts';
import { keepWarm, type RunState, readImmutable } from './state.ts';

/** Of the plan and all else under `scratch/`. A run that another version began cannot be resumed. */
const SCRATCH_VERSION = 2;
const MAX_GENERATIONS = 25;

export interface RunPlan extends Plan {
  readonly version: number;
  readonly generation: number;
  readonly job: string;
  readonly codeDigest: string | undefined;
  /** With their defaults. */
  readonly params: Readonly<Record<string, Json>>;
  readonly pivotValues?: PivotValues;
  /** For the run record: the stages that found those values. */
  readonly pivotStages?: readonly StageRecord[];
}

export async function makePlan(
  run: Run,
  generation = 0,
  sources?: readonly Source[],
  pivotValues?: PivotValues,
): Promise<RunPlan> {
  const resolved = await resolveRequest(run.runtime, requestOf(run));
  const plan = await prepare(run.runtime, resolved, run.startedAt, sources, pivotValues);
  return {
    ...plan,
    scans: withUncutObjects(plan),
    codeDigest: plan.code && resolved.job.digest,
    version: SCRATCH_VERSION,
    generation,
    pivotValues,
    job: resolved.job.name,
    params: paramsAsJson(resolved.params),
  };
}

/**
 * Lets an incremental run plan from what earlier ones read of the inputs.
 * A run's first plan has read the most, so a later one saves only its splits. `explain` saves nothing.
 */
export async function withPlanningReads(
  run: Run,
  save: 'all' | 'splits' | 'nothing',
  plan: (run: Run) => Promise<RunPlan>,
): Promise<RunPlan> {
  const { incremental, inputs, job, sql } = requestOf(run);
  if (!incremental) return plan(run);
  const reads = cachePlanningReads(run.runtime, [inputs, job, sql]);
  const made = await plan({ ...run, runtime: { ...run.runtime, store: reads.store, memo: reads.memo } });
  await Promise.all([save === 'all' && reads.saveReads(), save !== 'nothing' && reads.saveRevised()]);
  return made;
}

/** A divided task may have cut an object that its split held whole. If that proves unsafe, the stage must be a new one. */
function withUncutObjects({ scans, sources }: Plan): Plan['scans'] {
  const entries = Object.entries(scans).map(([id, scan]) => {
    const whole = sources.find(({ name }) => name === scan.splits[0]?.reader.input)?.whole ?? [];
    return [id, whole.length > 0 ? { ...scan, digest: digestOf([scan.digest, whole]) } : scan];
  });
  return Object.fromEntries(entries);
}

/** Tasks load the job's code anew, so after an edit their rows would be mixed with those of the old code. */
export async function checkSameCode(run: Run, state: RunState): Promise<void> {
  const plan = await storedPlan(run, state);
  if (!plan?.code || (await run.runtime.loadJob(plan.code.job)).digest === plan.codeDigest) return;
  throw new PintailError(
    `${plan.code.job} has changed since run ${run.id} began. Undo the change, or run the job again.`,
  );
}

async function storedPlan(run: Run, { generation, turns }: RunState): Promise<RunPlan | undefined> {
  const plan = generation === undefined ? undefined : await readImmutable<RunPlan>(run, run.layout.plan(generation));
  // The first version kept its plans elsewhere.
  const isForeign = plan
    ? plan.version !== SCRATCH_VERSION
    : turns > 0 && (await run.runtime.store.stat(run.layout.firstVersionPlan));
  if (isForeign) throw new PintailError(`Run ${run.id} was begun by another version of Pintail. Start it again.`);
  return plan;
}

export async function currentPlan(run: Run, state: RunState): Promise<RunPlan> {
  return (await storedPlan(run, state)) ?? commitPlan(run, await withPlanningReads(run, 'all', makePlan));
}

/** Gives a concurrent turn's plan instead, if that was stored first. */
async function commitPlan(run: Run, plan: RunPlan): Promise<RunPlan> {
  const uri = run.layout.plan(plan.generation);
  return keepWarm(run, uri, await agreeOn(run.runtime.store, uri, plan));
}

/** After cached objects have vanished. Every stage gets a new id, so each looks in the cache again, and computes what is gone. */
export function startNewEpoch(run: Run, plan: RunPlan): Promise<RunPlan> {
  return commitPlan(run, { ...plan, generation: plan.generation + 1, epoch: (plan.epoch ?? 0) + 1 });
}

/** `record` is of a plan that finds a PIVOT's values, and has finished. The next plan has a column for each. */
export async function planWithPivotValues(run: Run, plan: RunPlan, record: RunRecord): Promise<RunPlan> {
  const rows = await withTable(run.runtime, required(record.tables[0], 'the values of a PIVOT'), (session, sql) =>
    session.rows<{ value: string }>(sql),
  );
  const values = [...(plan.pivotValues ?? []), rows.map(({ value }) => value)];
  const next = await withPlanningReads(run, 'splits', (own) =>
    makePlan(own, plan.generation + 1, plan.sources, values),
  );
  return commitPlan(run, { ...next, epoch: plan.epoch, pivotStages: record.stages });
}

export async function revisePlan(run: Run, plan: RunPlan, revisions: readonly Revision[]): Promise<RunPlan> {
  return commitPlan(run, await revisedPlan(run, plan, revisions, 'splits'));
}

/** The values of any PIVOT are found again, since a column of another type spells them differently. */
export async function revisedPlan(
  run: Run,
  plan: RunPlan,
  revisions: readonly Revision[],
  save: 'splits' | 'nothing',
): Promise<RunPlan> {
  const sources = plan.sources.map((source) => {
    const changes = revisions.filter((revision) => revision.source === source.name).map((revision) => revision.change);
    return changes.length > 0 ? reviseSource(source, changes) : source;
  });
  const generation = plan.generation + 1;
  if (generation >= MAX_GENERATIONS || JSON.stringify(sources) === JSON.stringify(plan.sources)) {
    throw new PintailError(`Input ${revisions[0]?.source} keeps contradicting its schema: ${revisions[0]?.reason}`);
  }
  return { ...(await withPlanningReads(run, save, (own) => makePlan(own, generation, sources))), epoch: plan.epoch };
}
