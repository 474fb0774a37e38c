/**
 * The coordinator's turns. Each reads all that it knows from the store and commits through claims, so any turn can
 * be killed and taken again, or taken twice at once.
 */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { PintailError, UsageError } from '../errors.ts';
import { runIdSchema } from '../job/request.ts';
import { publishTables } from '../outputs/publish.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION, type RunRecord } from '../protocol/record.ts';
import type { Caught, Turn } from '../protocol/turn.ts';
import type { Runtime } from '../runtime.ts';
import { agreeOn, joinUri, listAll, readJson } from '../stores/objects.ts';
import { CANCELLED, decide, endInError, endingOf, endRun } from './ending.ts';
import { errorOf } from './faults.ts';
import { checkSameCode, currentPlan } from './plans.ts';
import { manifestsOf, readProgress } from './progress.ts';
import { recover } from './recover.ts';
import { bareRecord, recordOf } from './report.ts';
import { loadRun, type Run, requestOf, type StoredRequest } from './run.ts';
import { nextTurn, roundOf, startStages } from './schedule.ts';
import { checkBudget } from './spending.ts';

const resumeSchema = z.strictObject({ resume: runIdSchema });

/** `input` is an execution's input: a request, or `{ "resume": RUN }`. */
export async function startRun(runtime: Runtime, id: string, input: unknown): Promise<Turn> {
  const resume = resumeSchema.safeParse(input);
  if (resume.success) return resumeRun(await loadRun(runtime, resume.data.resume), id);
  const run = await register(runtime, id, input);
  return takeTurn(run, () => advance(run));
}

/** After a Map. `caught` is why it failed, if it did, and `round` is from the turn that began it. */
export async function advanceRun(runtime: Runtime, id: string, caught?: Caught, round?: string): Promise<Turn> {
  const run = await loadRun(runtime, id);
  return takeTurn(run, () => advance(run, caught, round));
}

export async function publishRun(runtime: Runtime, id: string): Promise<Turn> {
  const run = await loadRun(runtime, id);
  return takeTurn(run, async () => {
    if (!(await decide(run, 'publish'))) return endInError(run, CANCELLED);
    const plan = await currentPlan(run);
    const progress = await readProgress(run, plan);
    const tables = plan.tables.flatMap(({ name, columns, target }) => {
      const manifests = manifestsOf(progress, progress.results.get(name) ?? []);
      const rows = manifests.reduce((sum, { record }) => sum + record.rows, 0);
      return target ? [{ name, columns, target, rows, files: manifests.flatMap(({ staged = [] }) => staged) }] : [];
    });
    await publishTables(runtime, run, tables);
    return endRun(run, { ...recordOf(run, plan, progress, await countTurn(run)), status: 'succeeded' });
  });
}

/** For when the coordinator itself has failed for good. */
export async function failRun(runtime: Runtime, id: string, caught: Caught): Promise<Turn> {
  const known = runIdSchema.safeParse(id).success && (await runtime.store.stat(new RunLayout(runtime, id).request));
  return known
    ? endInError(await loadRun(runtime, id), errorOf(caught))
    : { run: id, next: 'fail', error: errorOf(caught) };
}

/** Leaves a record of a request that was turned away before it could start. */
export async function refuseRun(runtime: Runtime, id: string, input: unknown, { name, message }: Error): Promise<Turn> {
  return endInError(await register(runtime, id, input), { name, message });
}

/** False if it is too late: the run has ended, or has begun to publish. */
export async function cancelRun(runtime: Runtime, id: string): Promise<boolean> {
  const run = await loadRun(runtime, id);
  if ((await endingOf(run)) || !(await decide(run, 'cancel'))) return false;
  await endInError(run, CANCELLED);
  return true;
}

async function register(runtime: Runtime, id: string, input: unknown): Promise<Run> {
  if (!runIdSchema.safeParse(id).success) {
    throw new UsageError(
      `"${id}" cannot name a run. Name the execution with letters, digits, dots, dashes and underscores.`,
    );
  }
  const { store } = runtime;
  const layout = new RunLayout(runtime, id);
  const given: StoredRequest = JSON.parse(JSON.stringify({ version: RECORD_VERSION, startedAt: new Date(), input }));
  const stored = await agreeOn(store, layout.request, given);
  if (!isDeepStrictEqual(stored.input, given.input))
    throw new UsageError(`There is another run called ${id}. Use a new name.`);
  const run = { ...stored, id, runtime, layout };
  await Promise.all([
    store.claim(layout.progress, JSON.stringify(bareRecord(run))),
    store.write(joinUri(RunLayout.index(runtime), id), ''),
  ]);
  return run;
}

/** Forgets how the run ended and why. What its tasks committed stands. Each execution does so only once. */
async function resumeRun(run: Run, execution: string): Promise<Turn> {
  const { runtime, layout } = run;
  const { store } = runtime;
  const mark = joinUri(layout.resumes, encodeURIComponent(execution));
  if (!(await store.stat(mark)) && (await readJson<RunRecord>(store, layout.record))?.status !== 'succeeded') {
    await checkSameCode(run);
    const faults = (await listAll(store, layout.faults)).map(({ uri }) => uri);
    const cancelled = (await readJson(store, layout.decision)) === 'cancel';
    await store.remove([...faults, ...(cancelled ? [layout.decision] : [])]);
    await store.remove([layout.record]);
    await store.write(mark, '');
  }
  return takeTurn(run, () => advance(run));
}

/** A fault of the user's ends the run with a record. Any other error is thrown, for the state machine to retry. */
async function takeTurn(run: Run, turn: () => Promise<Turn>): Promise<Turn> {
  try {
    return (await endingOf(run)) ?? (await turn());
  } catch (error) {
    if (!(error instanceof PintailError) || run.runtime.signal?.aborted) throw error;
    return endInError(run, { name: error.name, message: error.message });
  }
}

async function advance(run: Run, caught?: Caught, round?: string): Promise<Turn> {
  const {
    runtime: { store },
    layout,
  } = run;
  let plan = await currentPlan(run);
  const [found, turns, resumes] = await Promise.all([
    readProgress(run, plan),
    countTurn(run),
    listAll(store, layout.resumes),
  ]);
  let progress = found;
  const isCurrent = round === undefined || round === roundOf(progress, resumes.length);
  const recovery = await recover(run, plan, progress, caught, isCurrent);
  if (recovery && 'plan' in recovery) {
    plan = recovery.plan;
    progress = await readProgress(run, plan);
  }

  const save = (): Promise<void> => store.write(layout.progress, JSON.stringify(recordOf(run, plan, progress, turns)));
  if (recovery && 'error' in recovery) {
    await save();
    return endInError(run, recovery.error, recovery.stage);
  }
  // To resume a run is to accept its cost.
  if (resumes.length === 0 && requestOf(run).budget !== undefined) {
    await save();
    await checkBudget(run, progress, recordOf(run, plan, progress, turns));
  }
  await startStages(run, plan, progress);
  await save();
  return nextTurn(run, plan, progress, roundOf(progress, resumes.length));
}

/** Duplicate calls may count one turn twice, or two once. Only the modelled cost rests on it. */
async function countTurn({ runtime, layout }: Run): Promise<number> {
  return ((await readJson<RunRecord>(runtime.store, layout.progress))?.usage?.turns ?? 0) + 1;
}
