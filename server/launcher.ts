import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../client/follow.ts';
import type { ExecutionInput, Runner } from '../client/runner.ts';
import { readRun } from '../shared/runs/read.ts';

const POLL_MS = 100;

/** Starts runs for the pages. Local ones work in this process, and stop when `signal` aborts. */
export class Launcher {
  readonly #runner: Runner;
  readonly #signal: AbortSignal;
  readonly #running = new Set<Promise<unknown>>();

  constructor(runner: Runner, signal: AbortSignal) {
    this.#runner = runner;
    this.#signal = signal;
  }

  /** Gives the run's id once there is a record to show. */
  async start(input: ExecutionInput): Promise<string> {
    const prepared = 'resume' in input ? input : await this.#runner.prepare(input, () => {});
    const { id, ended } = launch(this.#runner, prepared, { signal: this.#signal });
    const settled: Promise<unknown> = ended.catch(() => {}).finally(() => this.#running.delete(settled));
    this.#running.add(settled);
    while (!(await Promise.race([ended, sleep(POLL_MS)]))) {
      if ((await readRun(this.#runner.runtime, id))?.status === 'running') break;
    }
    return id;
  }

  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }
}
