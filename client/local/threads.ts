/**
 * DuckDB works off the main thread, but unpacking and checking bytes, and a job's own functions, are JavaScript. For a
 * large run they would keep all tasks waiting on one core, so there each task but one gets a thread of its own.
 */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { MB } from '../../shared/bytes.ts';
import type { StoredRequest } from '../../shared/coordinate/run.ts';
import { parseRequest } from '../../shared/job/request.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import type { RunError, RunRecord } from '../../shared/protocol/record.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { readJson } from '../../shared/stores/objects.ts';

/** A smaller run is over about as soon as a thread could have started. */
const MIN_INPUT_BYTES = 16 * MB;

export interface ThreadSettings extends Pick<Runtime, 'home' | 'tempFolder' | 'limits' | 'concurrency'> {
  /** Of the job's code as the main thread loaded it. */
  readonly digest: string | undefined;
  /** See `LocalOptions`. */
  readonly embedded: boolean;
}

export type ThreadRequest = { readonly event: unknown } | 'stop';
export type ThreadReply = { readonly result: unknown } | { readonly error: RunError };

export class TaskThreads {
  readonly #runtime: Runtime;
  readonly #run: string;
  readonly #embedded: boolean;
  readonly #all = new Set<Worker>();
  readonly #idle: Worker[] = [];
  #settings: Promise<ThreadSettings | undefined> | undefined;
  #runningHere = 0;

  constructor(runtime: Runtime, run: string, embedded: boolean) {
    this.#runtime = runtime;
    this.#run = run;
    this.#embedded = embedded;
    runtime.signal?.addEventListener('abort', () => this.#stop());
  }

  /** Runs the task with `here` if this thread is free or the run is small, and otherwise on another thread. */
  async run(event: unknown, here: (event: unknown) => Promise<unknown>): Promise<unknown> {
    if (this.#runningHere > 0) {
      this.#settings ??= this.#findSettings();
      const settings = await this.#settings;
      if (settings && this.#runningHere > 0) return this.#onThread(settings, event);
    }
    this.#runningHere++;
    return here(event).finally(() => this.#runningHere--);
  }

  async #findSettings(): Promise<ThreadSettings | undefined> {
    const { store, home, tempFolder, limits, concurrency } = this.#runtime;
    const layout = new RunLayout(this.#runtime, this.#run);
    const inputs = (await readJson<RunRecord>(store, layout.progress))?.inputs ?? [];
    const { job } = parseRequest((await readJson<StoredRequest>(store, layout.request))?.input);
    // Unless a job's own code sees them, Parquet rows never pass through JavaScript.
    const handled = inputs.filter(({ format }) => job !== undefined || format !== 'parquet');
    if (handled.reduce((sum, { bytes }) => sum + bytes, 0) < MIN_INPUT_BYTES) return undefined;
    const digest = job === undefined ? undefined : (await this.#runtime.loadJob(job)).digest;
    return { home, tempFolder, limits, concurrency, digest, embedded: this.#embedded };
  }

  #onThread(settings: ThreadSettings, event: unknown): Promise<unknown> {
    this.#runtime.signal?.throwIfAborted();
    const thread = this.#idle.pop() ?? this.#start(settings);
    return new Promise((resolve, reject) => {
      const died = (): void => reject(new Error("A task's thread ended."));
      thread.once('exit', died).once('message', (reply: ThreadReply) => {
        thread.off('exit', died).unref();
        this.#idle.push(thread);
        if ('error' in reply) reject(Object.assign(new Error(reply.error.message), { name: reply.error.name }));
        else resolve(reply.result);
      });
      thread.ref();
      thread.postMessage({ event } satisfies ThreadRequest);
    });
  }

  #start(workerData: ThreadSettings): Worker {
    const root = dirname(createRequire(import.meta.url).resolve('pintail/package.json'));
    const thread = new Worker(join(root, 'dist', 'start.cjs'), { workerData, execArgv: [] });
    this.#all.add(thread);
    // An error is followed by an exit, which fails the attempt like any crash.
    thread.on('error', () => {});
    return thread.on('exit', () => {
      this.#all.delete(thread);
      if (this.#idle.includes(thread)) this.#idle.splice(this.#idle.indexOf(thread), 1);
    });
  }

  /** A thread is asked to end, since killing one inside DuckDB would take the process with it. */
  #stop(): void {
    for (const thread of this.#all) {
      thread.postMessage('stop' satisfies ThreadRequest);
      thread.unref();
    }
  }
}
