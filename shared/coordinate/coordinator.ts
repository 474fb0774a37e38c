/**
 * The coordinator's turns. Each reads all that it knows from the store and commits through claims, so any turn can
 * be killed and taken again, or taken twice at once.
 */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { PintailError, UsageError } from '../errors.ts';
import { runIdSchema } from '../job/request.ts';
import { publishTables } from '../outputs/publish.ts';
import { RunLayout } from '../runs/layout.ts';
import { RECORD_VERSION, type RunRecord } from '../runs/record.ts';
import type { Runtime } from '../runtime.ts';
import { agreeOn, joinUri, listAll, readJson } from '../stores/objects.ts';
import { CANCELLED, decide, endInError, endingOf, endRun } from './ending.ts';
import { crashError, errorOf, readFaults } from './faults.ts';
import { currentPlan, revisePlan } from './plans.ts';
import { bareRecord, recordOf } from './report.ts';
import { loadRun, type Run, type StoredRequest } from './run.ts';
import { nextTurn, startStages } from './schedule.ts';
import { manifestsOf, surveyRun } from './survey.ts';
import type { Caught, Turn } from './turn.ts';

const resumeSchema = z.strictObject({ resume: runIdSchema });

/** `input` is an execution's input: a request, or `{ "resume": RUN }`. */
export async function startRun(runtime: Runtime, id: string, input: unknown): Promise<Turn> {
  const resume = resumeSchema.safeParse(input);
  if (resume.success) return resumeRun(await loadRun(runtime, resume.data.resume));
  const run = await register(runtime, id, input);
  return takeTurn(run, () => advance(run));
}

/** After a Map. `caught` is why it failed, if it did. */
export async function advanceRun(runtime: Runtime, id: string, caught?: Caught): Promise<Turn> {
  const run = await loadRun(runtime, id);
  return takeTurn(run, () => advance(run, caught));
}

export async function publishRun(runtime: Runtime, id: string): Promise<Turn> {
  const run = await loadRun(runtime, id);
  return takeTurn(run, async () => {
    if (!(await decide(run, 'publish'))) return endInError(run, CANCELLED);
    const plan = await currentPlan(run);
    const progress = await surveyRun(run, plan);
    const tables = plan.tables.flatMap(({ name, columns, target }) => {
      const manifests = manifestsOf(progress, progress.results.get(name) ?? []);
      const rows = manifests.reduce((sum, { record }) => sum + record.rows, 0);
      return target ? [{ name, columns, target, rows, files: manifests.flatMap(({ staged = [] }) => staged) }] : [];
    });
    await publishTables(runtime, run, tables);
    return endRun(run, { ...recordOf(run, plan, progress), status: 'succeeded' });
  });
}

/** For when the coordinator itself has failed for good. */
export async function failRun(runtime: Runtime, id: string, caught: Caught): Promise<Turn> {
  const known = runIdSchema.safeParse(id).success && (await runtime.store.stat(new RunLayout(runtime, id).request));
  return known
    ? endInError(await loadRun(runtime, id), errorOf(caught))
    : { run: id, next: 'fail', error: errorOf(caught) };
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

/** Forgets how the run ended and why. What its tasks committed stands. */
async function resumeRun(run: Run): Promise<Turn> {
  const { runtime, layout } = run;
  const { store } = runtime;
  if ((await readJson<RunRecord>(store, layout.record))?.status !== 'succeeded') {
    const faults = (await listAll(store, layout.faults)).map(({ uri }) => uri);
    const cancelled = (await readJson(store, layout.verdict)) === 'cancel';
    await store.remove([...faults, ...(cancelled ? [layout.verdict] : [])]);
    await store.remove([layout.record]);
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

async function advance(run: Run, caught?: Caught): Promise<Turn> {
  let plan = await currentPlan(run);
  let progress = await surveyRun(run, plan);
  const faults = await readFaults(run, progress);

  // An error may be no more than the effect of a wrong guess, so guesses are mended first.
  const revisions = faults.filter((fault) => fault.kind === 'revision');
  if (revisions.length > 0) {
    plan = await revisePlan(run, plan, revisions);
    progress = await surveyRun(run, plan);
  } else {
    const errors = faults.filter((fault) => fault.kind !== 'revision');
    const fault = errors.find(({ kind }) => kind === 'error') ?? (caught && errors[0]);
    if (fault) return endInError(run, fault.error, fault.stage);
    if (caught && progress.started.size > 0) return endInError(run, crashError(caught));
  }

  await startStages(run, plan, progress);
  await run.runtime.store.write(run.layout.progress, JSON.stringify(recordOf(run, plan, progress)));
  return nextTurn(run, plan, progress);
}
