import { randomBytes } from 'node:crypto';
import { dropLostPieces } from '../cache/lost-pieces.ts';
import { CachingLayout, objectsOf, saveManifest, saveOutcome, validKey } from '../cache/task-results.ts';
import { messageOf, PintailError } from '../errors.ts';
import { RunLayout } from '../protocol/layout.ts';
import type { Fault, Manifest, Task } from '../protocol/task.ts';
import type { Runtime } from '../runtime.ts';
import { SourceRevision } from '../sources/source.ts';
import { withSession } from '../sql/session.ts';
import { agreeOn, readJson } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import { loadCode } from './code/job-code.ts';
import { compute, type TaskContext } from './compute.ts';
import { localFilesOf } from './local-files.ts';
import { Meter } from './meter.ts';
import { doesNotFit, LimitReached, needsMergeJoin, takesTooLong } from './query-error.ts';

type Worker = Runtime & Pick<TaskContext, 'operators'>;

/**
 * One attempt at a task, named `<stage>/<task>`. It writes under a name of its own and then claims the task's
 * manifest, so exactly one of any number of attempts counts. `deadline` aborts when its time is nearly up.
 */
export async function runTask(runtime: Worker, run: string, name: string, deadline?: AbortSignal): Promise<void> {
  const [stage = '', id = ''] = name.split('/');
  const layout = new RunLayout(runtime, run);
  const meter = new Meter(runtime.store);
  const { store } = meter;
  const [task, committed, ended] = await Promise.all([
    readJson<Task>(store, layout.task(stage, id)),
    store.stat(layout.manifest(stage, id)),
    store.stat(layout.record),
  ]);
  if (committed || ended) return;
  if (!task) throw new PintailError(`Run ${run} has no task ${name}. Its scratch data may have expired.`);

  // The work does not wait for its number.
  const numbering = claimAttemptNumber(store, layout, stage, id);
  numbering.catch(() => {});
  const attempt = `${randomBytes(4).toString('hex')}-${id}`;
  let cacheKey: string | undefined;
  try {
    const code = task.code && (await loadCode(runtime, task.code));
    cacheKey = validKey(task, code?.job);
    const places = cacheKey === undefined ? layout : new CachingLayout(runtime, run, cacheKey);
    const { limits, operators } = runtime;
    const signal =
      deadline && runtime.signal ? AbortSignal.any([deadline, runtime.signal]) : (deadline ?? runtime.signal);
    const work = (mergeJoins: boolean): ReturnType<typeof compute> =>
      withSession(
        { ...runtime, signal, mergeJoins },
        (session) =>
          meter.watch(session, () =>
            compute({ store, session, limits, signal, layout: places, attempt, code, operators }, task),
          ),
        localFilesOf(runtime.store, task),
      );
    const output = await work(false).catch((error) => (needsMergeJoin(error) ? work(true) : Promise.reject(error)));
    const segments = output.object?.segments ?? [];
    const rows = segments.reduce((sum, segment) => sum + segment.rows, 0);
    const bytes = segments.reduce((sum, segment) => sum + segment.bytes, 0);
    const attempts = await numbering;
    const manifest: Manifest = {
      ...output,
      attempt,
      cacheKey,
      record: { id, attempts, rows, bytes, ...meter.metrics(task) },
    };
    const winner = await agreeOn(store, layout.manifest(stage, id), manifest);
    if (winner.attempt !== attempt) await store.remove(objectsOf(manifest)).catch(() => undefined);
    else await saveManifest(runtime, run, task.stage, manifest);
  } catch (error) {
    if (runtime.signal?.aborted) throw new Error('The task was stopped.');
    const isFull = (error as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC';
    const cause = deadline?.aborted
      ? takesTooLong(task.stage)
      : isFull
        ? doesNotFit(task.stage, runtime.limits)
        : error;
    const isLost = !deadline?.aborted && (await dropLostPieces(runtime, task));
    const fault: Fault = isLost ? { kind: 'lost' } : faultOf(cause, await numbering);
    if (fault.kind === 'revision' && cacheKey !== undefined) await saveOutcome(runtime, cacheKey, fault);
    const recorded = store.write(layout.fault(stage, id, fault.kind === 'transient'), JSON.stringify(fault));
    // The other tasks go on, so that the coordinator learns in one turn of every wrong guess and oversized task.
    if (fault.kind !== 'error' && fault.kind !== 'transient') return recorded;
    await recorded.catch(() => undefined);
    throw error;
  }
}

/** Leaves a mark, by which the coordinator can count the attempts that died without recording a fault. */
async function claimAttemptNumber(store: Store, layout: RunLayout, stage: string, task: string): Promise<number> {
  let number = 1;
  while (!(await store.claim(layout.attempt(stage, task, number), ''))) number++;
  return number;
}

function faultOf(error: unknown, attempt: number): Fault {
  if (error instanceof SourceRevision) {
    return { kind: 'revision', source: error.source, change: error.change, reason: error.message };
  }
  const name = error instanceof Error ? error.name : 'Error';
  const kind = error instanceof LimitReached ? 'limit' : error instanceof PintailError ? 'error' : 'transient';
  return { kind, attempt, error: { name, message: messageOf(error) } };
}
