/** Decides which of a run's tasks may be reused, and gives those their keys. */
import { engineVersion } from '../cache/engine.ts';
import { isInCache } from '../cache/layout.ts';
import { taskKeys } from '../cache/task-key.ts';
import { loadCode } from '../execute/code/job-code.ts';
import type { MapWork, ReduceWork } from '../operators/map-reduce/physical.ts';
import type { Stage } from '../protocol/stage.ts';
import type { Task } from '../protocol/task.ts';
import type { RunPlan } from './plans.ts';
import type { Run } from './run.ts';

/** A run whose cached objects have vanished this often goes on without the cache, and so is sure to end. */
const MAX_EPOCHS = 2;

export function usesCache({ tuning, epoch = 0 }: RunPlan): boolean {
  return tuning.incremental === true && epoch < MAX_EPOCHS;
}

/** For tasks of one stage. */
export async function withCacheKeys(run: Run, plan: RunPlan, tasks: readonly Task[]): Promise<readonly Task[]> {
  const stage = tasks[0]?.stage;
  if (!stage || !usesCache(plan) || stage.volatile) return tasks;
  const code = await codeIdentity(run, plan, stage);
  if (code === 'volatile') return tasks;
  const engine = engineVersion();
  const keyOf = taskKeys(stage, [engine, code]);
  // Only a volatile task's output lies outside the cache, and no later run will read that very object.
  const readsVolatile = ({ shares }: Task): boolean =>
    shares.some((share) => 'pieces' in share && share.pieces.some(({ uri }) => !isInCache(run.runtime, uri)));
  return tasks.map((task) => ({
    ...task,
    cache: readsVolatile(task) ? undefined : { key: keyOf(task), engine, code: code?.digest },
  }));
}

/** What the job's code adds to the keys of a stage. Nothing, if the stage is plain SQL. */
async function codeIdentity(
  { runtime }: Run,
  { code: reference, codeDigest: digest, job, params }: RunPlan,
  { operator, reads, callsFunctions }: Stage,
): Promise<{ readonly digest: string; readonly context: unknown } | 'volatile' | undefined> {
  const operators = [operator, ...reads.map((read) => (read.kind === 'stages' ? read.operator : undefined))];
  const tables = operators.flatMap((own) =>
    own?.name === 'mapReduce' ? (own.work as MapWork | ReduceWork).table : [],
  );
  if (tables.length === 0 && !callsFunctions) return undefined;
  if (!reference || digest === undefined) return 'volatile';
  const code = await loadCode(runtime, reference);
  if (tables.some((table) => code.mapReduce(table).volatile)) return 'volatile';
  // JavaScript's dates follow the machine's zone. A `mapReduce` may also close over all that `tables` is given.
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return { digest, context: [job, timeZone, tables.length > 0 && [params, reference.params, reference.inputs]] };
}
