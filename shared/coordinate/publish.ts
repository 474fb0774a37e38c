import { publishTables } from '../outputs/publish.ts';
import type { Plan } from '../plan/plan.ts';
import type { RunRecord } from '../protocol/record.ts';
import type { Turn } from '../protocol/turn.ts';
import { CANCELLED, decide, endInError, endRun } from './ending.ts';
import { manifestsOf, type Progress } from './progress.ts';
import { isPublished, savePublished } from './published.ts';
import type { Run } from './run.ts';

/** Ends a run whose stages have all finished. `saving` stores `record` as its progress, in case this fails. */
export async function publishRun(
  run: Run,
  plan: Plan,
  progress: Progress,
  record: RunRecord,
  saving: Promise<void>,
): Promise<Turn> {
  const allowed = Promise.all([decide(run, 'publish'), saving]).then(([won]) => won);
  // It is awaited below, once the output folders have been read.
  allowed.catch(() => {});
  const tables = plan.tables.flatMap(({ name, columns, target }) => {
    const manifests = manifestsOf(progress, progress.results.get(name) ?? []);
    const rows = manifests.reduce((sum, { record }) => sum + record.rows, 0);
    return target
      ? [{ name, columns, target, rows, manifests, files: manifests.flatMap(({ staged = [] }) => staged) }]
      : [];
  });
  const { runtime, id } = run;
  const unchanged = await Promise.all(tables.map((table) => isPublished(runtime, id, table)));
  const changed = tables.filter((_, index) => !unchanged[index]);
  await publishTables(runtime, run, changed, allowed).finally(() => allowed);
  if (!(await allowed)) return endInError(run, CANCELLED);
  await Promise.all(changed.map((table) => savePublished(runtime, id, table)));
  const marked = record.tables.map((table) =>
    unchanged[tables.findIndex(({ name }) => name === table.name)] ? { ...table, unchanged: true as const } : table,
  );
  return endRun(run, { ...record, tables: marked, status: 'succeeded' });
}
