import { OPERATORS } from '../operators/index.ts';
import { printPlan } from '../plan/logical/print-plan.ts';
import { estimateRows } from '../plan/optimizer/cardinality.ts';
import { planStages } from '../plan/physical/plan-stages.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION, type RunRecord } from '../protocol/record.ts';
import type { Runtime } from '../runtime.ts';
import { makePlan } from './plans.ts';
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
  const plan = await makePlan(run);
  const progress = { ...planStages(plan, new Map(), OPERATORS), finished: new Map(), started: new Map(), ready: [] };
  const record = recordOf(run, plan, progress, 1);
  return {
    ...record,
    cost: record.estimate,
    logicalPlan: { bound: plan.printed, optimized: printPlan(plan, (relation) => estimateRows(plan, relation)) },
  };
}
