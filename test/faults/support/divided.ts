import { advanceRun, startRun } from '../../../shared/coordinate/coordinator.ts';
import { currentPlan } from '../../../shared/coordinate/plans.ts';
import { loadRun } from '../../../shared/coordinate/run.ts';
import { readState } from '../../../shared/coordinate/state.ts';
import { divide } from '../../../shared/coordinate/submit.ts';
import { runTask } from '../../../shared/execute/run-task.ts';
import { readRun } from '../../../shared/runs/read.ts';
import { testRuntime } from './runtime.ts';

/** Runs a query as if each task were too large once: it is divided if it can be. Whatever runs has two attempts racing. */
export async function runDivided(sql, request, settings = {}) {
  const runtime = testRuntime(settings);
  let turn = await startRun(runtime, 'r', { sql, ...request });
  const run = await loadRun(runtime, 'r');
  for (; turn.round; turn = await advanceRun(runtime, 'r')) {
    const plan = await currentPlan(run, await readState(runtime.store, run.layout));
    for (const { task } of turn.tasks ?? turn.batches.flatMap(({ tasks }) => tasks)) {
      const [stage, id] = task.split('/');
      if (!id.includes('.') && (await divide(run, plan, stage, id))) continue;
      await Promise.allSettled([runTask(runtime, 'r', task), runTask(runtime, 'r', task)]);
    }
  }
  if (turn.error) throw new Error(turn.error.message);
  return { record: await readRun(runtime, 'r'), runtime };
}
