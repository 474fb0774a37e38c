import { failureOf } from '../client/run-error.ts';
import { listRuns } from '../shared/runs/read.ts';
import type { ExplorerHost, RunProgress } from '../shared/study.ts';
import { ReusedRuns } from './reused-runs.ts';
import { runOf, type Site, tableOf } from './site.ts';

/** The part of the server that a study's routes see. */
export function createExplorerHost(site: Site): ExplorerHost {
  const reused = new ReusedRuns(site);
  return {
    runs: () => listRuns(site.runner.runtime),
    run: (id) => runOf(site, id),
    table: tableOf,
    runOnce: (request) => reused.runFor(request),
    progress: (id) => progressOf(site, id),
    query: (table, sql) => site.tables.use(table, (session, rows) => session.rows(sql(rows))),
  };
}

async function progressOf(site: Site, id: string): Promise<RunProgress> {
  // The order matters: a run that ends between the two checks must not be reported as interrupted.
  const isAlive = (await site.runner.isAlive?.(id)) ?? true;
  const run = await runOf(site, id);
  const total = (field: 'tasks' | 'tasksDone'): number => run.stages.reduce((sum, stage) => sum + stage[field], 0);
  const counts = { run: id, tasks: total('tasks'), tasksDone: total('tasksDone') };
  if (run.status === 'succeeded' || (run.status === 'running' && isAlive)) {
    return { ...counts, status: run.status, error: null };
  }
  const error = run.status === 'running' ? `Run ${id} was interrupted.` : failureOf(run).message;
  return { ...counts, status: 'failed', error };
}
