import { UsageError } from '../shared/errors.ts';
import { runIdSchema } from '../shared/job/request.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { listRuns, readRun } from '../shared/runs/read.ts';
import type { Runner } from './runner.ts';

export const RUN_ARGUMENT = "a run's id, enough of its end to tell it apart, or `last`";

export async function findRun({ runtime }: Runner, reference: string): Promise<RunRecord> {
  const exact = runIdSchema.safeParse(reference).success ? await readRun(runtime, reference) : undefined;
  if (exact) return exact;
  const runs = await listRuns(runtime);
  const found = reference === 'last' ? runs.slice(0, 1) : runs.filter(({ id }) => reference && id.endsWith(reference));
  const [run, other] = found;
  if (!run) throw new UsageError(`There is no run "${reference}" in ${runtime.home}. \`pintail runs\` lists them.`);
  if (other) throw new UsageError(`"${reference}" fits ${found.length} runs, such as ${run.id} and ${other.id}.`);
  return (await readRun(runtime, run.id)) ?? run;
}

/** A run whose process was killed is still recorded as running. */
export async function statusOf(
  runner: Runner,
  { id, status }: RunRecord,
): Promise<RunRecord['status'] | 'interrupted'> {
  return status === 'running' && (await runner.isAlive?.(id)) === false ? 'interrupted' : status;
}
