import { readRun } from '../../shared/runs/read.ts';
import type { RunRecord } from '../../shared/runs/record.ts';
import type { RunSummary, RunView } from '../../shared/ui/api.ts';
import { statusOf } from '../find-run.ts';
import type { Runner } from '../runner.ts';

export async function viewOf(runner: Runner, record: RunRecord): Promise<RunView> {
  const status = await statusOf(runner, record);
  // It may only have ended since its record was read.
  const latest = status === 'interrupted' ? await readRun(runner.runtime, record.id) : undefined;
  return latest && latest.status !== 'running' ? latest : { ...record, status };
}

export function summarize(run: RunView): RunSummary {
  const { id, job, sql, params, status, startedAt, endedAt, stages, inputs } = run;
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
  return {
    id,
    // A job file that could not be loaded is recorded by its path.
    job: job.replace(/^.*[\\/]/, ''),
    sql,
    params,
    status,
    startedAt,
    endedAt,
    stages: stages.length,
    stagesDone: stages.filter((stage) => stage.status === 'succeeded').length,
    tasksDone: sum(stages.map((stage) => stage.tasksDone)),
    inputObjects: sum(inputs.map((input) => input.objects)),
    inputBytes: sum(inputs.map((input) => input.bytes)),
    badRows: sum(inputs.map((input) => input.badRows)),
    charts: run.charts.length + run.clusterings.length,
    dollars: run.cost?.dollars ?? null,
  };
}
