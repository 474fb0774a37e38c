/** One call of `sql` or `run`. */
import { resolve } from 'node:path';
import { UsageError } from '../shared/errors.ts';
import type { Job } from '../shared/job/job.ts';
import type { RequestInput } from '../shared/job/request.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { launch } from './follow.ts';
import { jobObjectLoader, uploadJobObject } from './job-object.ts';
import { keepWhileReferenced } from './local/home.ts';
import { TaskSlots } from './local/slots.ts';
import type { RunOptions } from './options.ts';
import { completeRequest } from './request.ts';
import { createResult, type Result } from './result.ts';
import { RunError } from './run-error.ts';
import { openRunner, type Runner } from './runner.ts';

type Subject = { readonly sql: string } | { readonly job: Job | string };

/** Calls that overlap share the machine's cores and memory. */
const slots = new TaskSlots();

export async function call(subject: Subject, options: RunOptions): Promise<Result> {
  const { stage, home, signal, onProgress, ...fields } = options;
  signal?.throwIfAborted();
  const job = 'job' in subject && typeof subject.job !== 'string' ? checkJob(subject.job) : undefined;
  const loadJob = job && jobObjectLoader(job);
  const runner = await openRunner(stage, {
    home: home === undefined ? undefined : resolve(home),
    slots,
    embedded: true,
    ...(job && { threads: false, loadJob }),
  });
  const given = asJson({ ...fields, ...(job ? { job: job.name } : subject) }, fields);
  let request = await completeRequest(given, runner.runtime.home, loadJob);
  if (job && stage !== undefined) request = await uploadJobObject(runner.runtime, job, request);
  const record = await runToEnd(runner, await runner.prepare(request, () => {}), { signal, onProgress });
  if (record.status !== 'succeeded') throw new RunError(record);
  return createResult(runner.runtime, record);
}

async function runToEnd(runner: Runner, request: RequestInput, options: RunOptions): Promise<RunRecord> {
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])]);
  const onProgress = (record: RunRecord): void => {
    try {
      options.onProgress?.(record);
    } catch (error) {
      failed.abort(error);
    }
  };
  const { id, ended } = launch(runner, request, { signal, onProgress: options.onProgress && onProgress });
  keepWhileReferenced(id, runner.runtime);
  const record = await ended.catch(async (error) => {
    if (signal.aborted) await runner.cancel(id);
    throw error;
  });
  options.onProgress?.(record);
  return record;
}

function checkJob(job: Job): Job {
  if (typeof job?.tables === 'function' && job.params && job.functions) return job;
  throw new UsageError("Give a job that defineJob({ ... }) made, a job's name, or the path of its file.");
}

/** A request is stored as JSON, which would turn NaN into null and a function into nothing. */
function asJson(request: object, { job, sql }: Record<string, unknown>): RequestInput {
  if ((job ?? sql) !== undefined)
    throw new UsageError('Give the query or job as the first argument, not as an option.');
  const text = JSON.stringify(request, (key, value) => {
    const isLost = ['function', 'symbol'].includes(typeof value) || value instanceof Map || value instanceof Set;
    if (isLost || (typeof value === 'number' && !Number.isFinite(value))) {
      throw new UsageError(`"${key}" has a value that JSON cannot hold, so it cannot be part of a request.`);
    }
    return typeof value === 'bigint' ? String(value) : value;
  });
  return JSON.parse(text);
}
