import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { required } from '../shared/errors.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { readRun } from '../shared/runs/read.ts';
import type { ExecutionInput, Runner } from './runner.ts';

const MIN_POLL_MS = 150;

export interface FollowOptions {
  /** See `Runner.execute`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (record: RunRecord) => void;
}

export interface StartedRun {
  readonly id: string;
  /** The last record, whether the run succeeded, failed or was cancelled. Rejects if there is none to give. */
  readonly ended: Promise<RunRecord>;
}

/** Sorts by time, and is a valid name for an execution: `20260314-092653-58979f`. */
function newRunId(): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

/** Starts a prepared request, or resumes a run, and follows it. */
export function launch(runner: Runner, input: ExecutionInput, options: FollowOptions = {}): StartedRun {
  const name = newRunId();
  const id = 'resume' in input ? input.resume : name;
  return { id, ended: follow(runner, id, runner.execute(name, input, options.signal), options) };
}

async function follow(
  { runtime }: Runner,
  id: string,
  execution: Promise<void>,
  { signal, onProgress }: FollowOptions,
): Promise<RunRecord> {
  const over = new AbortController();
  const poll = async (): Promise<void> => {
    for (let wait = MIN_POLL_MS; onProgress; ) {
      await sleep(wait, undefined, { signal: over.signal });
      const before = Date.now();
      // A failure to read progress must not end the run.
      const record = await readRun(runtime, id).catch(() => undefined);
      if (record?.status === 'running' && !over.signal.aborted) onProgress(record);
      // A large run's record is slow to read, so polling backs off to a tenth of the time.
      wait = Math.max(MIN_POLL_MS, (Date.now() - before) * 10);
    }
  };
  poll().catch(() => {});
  try {
    await execution.finally(() => over.abort());
  } catch (error) {
    if (signal?.aborted) throw error;
    const record = await readRun(runtime, id).catch(() => undefined);
    // A resume that was refused leaves the record, and the error in it, as they were.
    const isRecorded = record?.status === 'cancelled' || record?.error?.message === (error as Error).message;
    if (record && isRecorded) return record;
    throw error;
  }
  return required(await readRun(runtime, id), `the record of run ${id}`);
}
