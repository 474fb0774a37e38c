/**
 * The coordinator's entry points. Each turn reads what it knows from the store and commits through conditional writes,
 * so any turn can be killed and taken again, or taken twice at once.
 */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { PintailError, required, UsageError } from '../errors.ts';
import { runIdSchema } from '../job/request.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION } from '../protocol/record.ts';
import type { Caught, Turn } from '../protocol/turn.ts';
import type { Runtime } from '../runtime.ts';
import { joinUri, readJson } from '../stores/objects.ts';
import { advance, type FailedMap } from './advance.ts';
import { CANCELLED, decide, endInError, lastTurn } from './ending.ts';
import { errorOf } from './faults.ts';
import { checkSameCode } from './plans.ts';
import { bareRecord } from './report.ts';
import { loadRun, type Run, type StoredRequest } from './run.ts';
import { NEW_RUN, type RunState, readState } from './state.ts';

const resumeSchema = z.strictObject({ resume: runIdSchema });

/** `input` is an execution's input: a request, or `{ "resume": RUN }`. */
export async function startRun(runtime: Runtime, id: string, input: unknown): Promise<Turn> {
  const resume = resumeSchema.safeParse(input);
  if (resume.success) return resumeRun(await loadRun(runtime, resume.data.resume), id);
  const { run, isNew } = await register(runtime, id, input);
  const state = isNew ? NEW_RUN : await readState(runtime.store, run.layout);
  return withIndexEntry(run, takeTurn(run, state));
}

/** After a Map. `caught` is why it failed, if it did, and `round` is from the turn that began it. */
export async function advanceRun(runtime: Runtime, id: string, caught?: Caught, round?: string): Promise<Turn> {
  const [run, state] = await Promise.all([loadRun(runtime, id), readState(runtime.store, new RunLayout(runtime, id))]);
  return takeTurn(run, state, caught && { caught, round });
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
  const { run } = await register(runtime, id, input);
  return withIndexEntry(run, endInError(run, { name, message }));
}

/** False if it is too late: the run has ended, or has begun to publish. */
export async function cancelRun(runtime: Runtime, id: string): Promise<boolean> {
  const run = await loadRun(runtime, id);
  if ((await runtime.store.stat(run.layout.record)) || !(await decide(run, 'cancel'))) return false;
  await endInError(run, CANCELLED);
  return true;
}

async function register(runtime: Runtime, id: string, input: unknown): Promise<{ run: Run; isNew: boolean }> {
  if (!runIdSchema.safeParse(id).success) {
    throw new UsageError(
      `"${id}" cannot name a run. Name the execution with letters, digits, dots, dashes and underscores.`,
    );
  }
  const { store } = runtime;
  const layout = new RunLayout(runtime, id);
  const text = JSON.stringify({ version: RECORD_VERSION, startedAt: new Date(), input });
  const given: StoredRequest = JSON.parse(text);
  const isNew = await store.claim(layout.request, text);
  const stored = isNew ? given : required(await readJson<StoredRequest>(store, layout.request), layout.request);
  if (!isDeepStrictEqual(stored.input, given.input))
    throw new UsageError(`There is another run called ${id}. Use a new name.`);
  return { run: { ...stored, id, runtime, layout }, isNew };
}

/** Makes the run show in `pintail runs`, while its first turn is under way. */
async function withIndexEntry(run: Run, turn: Promise<Turn>): Promise<Turn> {
  const { runtime, layout, id } = run;
  const written = Promise.all([
    runtime.store.claim(layout.progress, JSON.stringify(bareRecord(run))),
    runtime.store.write(joinUri(RunLayout.index(runtime), id), ''),
  ]);
  await Promise.allSettled([written, turn]);
  await written;
  return turn;
}

/** Forgets how the run ended and why, once for each execution. What its tasks committed is kept. */
async function resumeRun(run: Run, execution: string): Promise<Turn> {
  const { runtime, layout } = run;
  const { store } = runtime;
  const mark = joinUri(layout.resumes, encodeURIComponent(execution));
  const [marked, state] = await Promise.all([store.stat(mark), readState(store, layout)]);
  if (marked || state.record?.status === 'succeeded') return takeTurn(run, await readState(store, layout));
  await checkSameCode(run, state);
  const cancelled = (await readJson(store, layout.decision)) === 'cancel';
  await store.remove([...state.faults, ...(cancelled ? [layout.decision] : [])]);
  await store.remove([layout.record]);
  await store.write(mark, '');
  return takeTurn(run, await readState(store, layout));
}

/** An error of the user's ends the run with a record. Any other is thrown, for the state machine to retry. */
async function takeTurn(run: Run, state: RunState, failed?: FailedMap): Promise<Turn> {
  if (state.record) return lastTurn(state.record);
  try {
    return await advance(run, state, failed);
  } catch (error) {
    if (!(error instanceof PintailError) || run.runtime.signal?.aborted) throw error;
    return endInError(run, { name: error.name, message: error.message });
  }
}
