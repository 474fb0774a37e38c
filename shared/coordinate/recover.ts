/** What to do about tasks that did not commit: revise the schema, divide them, let them run again, or give up. */
import pMap from 'p-map';
import type { RunError } from '../protocol/record.ts';
import type { Caught } from '../protocol/turn.ts';
import { countAttempts, crashError, errorOf, readFaults } from './faults.ts';
import { type RunPlan, revisePlan, startNewEpoch } from './plans.ts';
import type { Progress } from './progress.ts';
import type { Run } from './run.ts';
import { REQUESTS_AT_ONCE, type RunState } from './state.ts';
import { divide } from './submit.ts';

/** How Lambda reports a call that it ended, and a Distributed Map any failure at all. */
const MAY_BE_A_LIMIT =
  /^(Sandbox\.Timedout|Runtime\.(OutOfMemory|ExitError)|Lambda\.Unknown|States\.(Timeout|ExceedToleratedFailureThreshold))$/;
/** The state machine tries such a task at least twice. One attempt may just have been running when another task failed. */
const MIN_SILENT_ATTEMPTS = 2;

export interface Failure {
  readonly error: RunError;
  /** The one at fault, if it is known. */
  readonly stage?: string;
}

/** `changed`: the store now has a new plan, or smaller tasks. `caught` is why the last Map failed, if it did. */
export async function recover(
  run: Run,
  plan: RunPlan,
  progress: Progress,
  recorded: RunState['faults'],
  caught: Caught | undefined,
): Promise<'changed' | Failure | undefined> {
  const faults = await readFaults(run, progress, recorded);
  // An error may be only the effect of a wrongly inferred schema, so schemas are revised first.
  const revisions = faults.filter((fault) => fault.kind === 'revision');
  if (revisions.length > 0) {
    await revisePlan(run, plan, revisions);
    return 'changed';
  }
  if (faults.some(({ kind }) => kind === 'lost')) {
    await startNewEpoch(run, plan);
    return 'changed';
  }
  const errors = faults.filter((fault) => 'error' in fault);
  const permanent = errors.find(({ kind }) => kind === 'error');
  if (permanent) return permanent;

  const divideAll = (tasks: readonly { stage: string; task: string }[]): Promise<boolean[]> =>
    pMap(tasks, ({ stage, task }) => divide(run, plan, stage, task), REQUESTS_AT_ONCE);
  const tooLarge = errors.filter(({ kind }) => kind === 'limit');
  if (tooLarge.length > 0) return tooLarge[(await divideAll(tooLarge)).indexOf(false)] ?? 'changed';
  if (!caught || progress.started.size === 0) return undefined;

  // A transient fault explains the failure only if its task said nothing after it, and was tried more than any other.
  const tried = (await countAttempts(run, progress)).map((own) => ({
    ...own,
    fault: errors.find(
      ({ stage, task, attempt }) => stage === own.stage && task === own.task && attempt >= own.attempts,
    ),
  }));
  const { name } = errorOf(caught);
  const [worst] = tried.toSorted((a, b) => b.attempts - a.attempts);
  const hidesCause = name === 'States.ExceedToleratedFailureThreshold';
  if (worst?.fault && (hidesCause || worst.fault.error.name === name)) return worst.fault;
  const silent = tried.filter(({ attempts, fault }) => !fault && attempts >= MIN_SILENT_ATTEMPTS);
  if (MAY_BE_A_LIMIT.test(name) && (await divideAll(silent)).includes(true)) return 'changed';
  return { error: crashError(caught), stage: worst?.stage };
}
