import { printPlan } from '../plan/logical/print-plan.ts';
import { Estimator } from '../plan/optimizer/cardinality.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION, type RunRecord } from '../protocol/record.ts';
import type { Runtime } from '../runtime.ts';
import { forecast } from './forecast.ts';
import { makePlan, withPlanningReads } from './plans.ts';
import { recordOf } from './report.ts';
import type { Run } from './run.ts';

/** The record that a run of this input would begin with. It lists and samples the inputs, and writes nothing. */
export async function explainRun(runtime: Runtime, input: unknown): Promise<RunRecord> {
  const id = 'explain';
  const run: Run = {
    version: RECORD_VERSION,
    id,
    startedAt: new Date().toISOString(),
    input,
    runtime,
    layout: new RunLayout(runtime, id),
  };
  const { plan, progress } = await forecast(run, await withPlanningReads(run, 'nothing', makePlan));
  const record = recordOf(run, plan, progress, 1);
  return {
    ...record,
    stages: record.stages.map((stage) => ({ ...stage, status: 'waiting' })),
    cost: record.estimate,
    logicalPlan: { bound: plan.printed, optimized: printPlan(plan, (relation) => new Estimator(plan).rows(relation)) },
  };
}
