import pLimit from 'p-limit';

/** Bounds the tasks that run at once, across all the runs that share it. */
export class TaskSlots {
  readonly #limit = pLimit(1);
  readonly #wanted: number[] = [];

  /** While runs overlap, there are as many slots as the most demanding one asks for. Call the result when the run ends. */
  reserve(concurrency: number): () => void {
    this.#wanted.push(concurrency);
    this.#resize();
    return () => {
      this.#wanted.splice(this.#wanted.indexOf(concurrency), 1);
      this.#resize();
    };
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    return this.#limit(task);
  }

  #resize(): void {
    this.#limit.concurrency = Math.max(1, ...this.#wanted);
  }
}
