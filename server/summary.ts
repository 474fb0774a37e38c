import { basename } from 'node:path';
import pMap from 'p-map';
import { statusOf } from '../client/find-run.ts';
import type { Runner } from '../client/runner.ts';
import { RunLayout } from '../shared/protocol/layout.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { readRun } from '../shared/runs/read.ts';
import { listAll } from '../shared/stores/objects.ts';
import type { RunSummary, RunView } from './api.ts';

/** Lists the runs, newest first. The list is asked for every few seconds, so a run that succeeded is read only once. */
export function createRunLister(runner: Runner): () => Promise<RunSummary[]> {
  const { runtime } = runner;
  let succeeded = new Map<string, RunSummary>();
  const read = async (id: string): Promise<RunSummary[]> => {
    const known = succeeded.get(id);
    if (known) return [known];
    const record = await readRun(runtime, id);
    return record ? [summarize(await viewOf(runner, record))] : [];
  };
  return async () => {
    const ids = (await listAll(runtime.store, RunLayout.index(runtime))).map(({ uri }) => basename(uri));
    const runs = (await pMap(ids, read, { concurrency: 16 })).flat();
    succeeded = new Map(runs.filter(({ status }) => status === 'succeeded').map((run) => [run.id, run]));
    return runs.sort((a, b) => b.startedAt.localeCompare(a.startedAt));
  };
}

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
