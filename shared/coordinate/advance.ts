/** One turn: see how far the run has come, recover from faults, and then start more tasks or publish. */
import type { RunRecord } from '../protocol/record.ts';
import type { Caught, Turn } from '../protocol/turn.ts';
import { nextMap, roundOf } from './dispatch.ts';
import { endInError } from './ending.ts';
import { currentPlan, planWithPivotValues } from './plans.ts';
import { progressOf } from './progress.ts';
import { publishRun } from './publish.ts';
import { recover } from './recover.ts';
import { recordOf } from './report.ts';
import { type Run, requestOf } from './run.ts';
import { startStages } from './schedule.ts';
import { backupMs, budgetError } from './spending.ts';
import { readStages, saveSummaries } from './stages.ts';
import { expectManifests, type RunState, readState } from './state.ts';

export interface FailedMap {
  readonly caught: Caught;
  /** From the turn that began the Map. */
  readonly round: string | undefined;
}

export async function advance(run: Run, state: RunState, failed?: FailedMap): Promise<Turn> {
  const { runtime, layout } = run;
  const [plan, stages] = await Promise.all([currentPlan(run, state), readStages(run, state)]);
  const progress = progressOf(plan, stages);
  const record = (): RunRecord => recordOf(run, plan, progress, state.turns + 1);
  const save = (current = record()): Promise<void> => runtime.store.write(layout.progress, JSON.stringify(current));
  const again = async (): Promise<Turn> => {
    const now = await readState(runtime.store, layout);
    return advance(run, { ...now, turns: state.turns });
  };

  if (progress.started.size + progress.ready.length === 0) {
    const last = record();
    if (plan.findsPivotValues) return planWithPivotValues(run, plan, last).then(again);
    return publishRun(run, plan, progress, last, save(last));
  }
  // A failure no longer counts if the run has moved on, or been resumed, since that Map began.
  const isCurrent = failed?.round === undefined || failed.round === roundOf(progress, state.resumes);
  const recovery = await recover(run, plan, progress, state.faults, isCurrent ? failed?.caught : undefined);
  if (recovery === 'changed') return again();
  // To resume a run is to accept its cost.
  const budget = state.resumes === 0 ? requestOf(run).budget : undefined;
  const failure = recovery ?? (await budgetError(run, plan, progress, budget, record));
  if (failure) {
    await save();
    return endInError(run, failure.error, failure.stage);
  }

  await Promise.all([saveSummaries(run, state, stages), startStages(run, plan, progress, save)]);
  expectManifests(run, [...progress.started.keys()]);
  // No task is left to run if the new stages' manifests were all known beforehand.
  return nextMap(run, plan, progress, roundOf(progress, state.resumes), backupMs(budget, record)) ?? again();
}
