import { randomUUID } from 'node:crypto';
import { FOLDERS } from '../../shared/aws/layout.ts';
import { agreeOn, joinUri, readJson } from '../../shared/stores/objects.ts';
import type { TriggerContext } from './context.ts';

/** A batch takes no more events once this is stored, and only then are its inputs listed. */
export interface ClosedBatch {
  readonly version: 1;
  readonly closedAt: string;
  /** One for each step, in order. Empty if its execution was stopped before it could close the batch. */
  readonly runs: readonly { readonly job: string; readonly id: string }[];
}

/** One trigger's batches of events, numbered from 1. All but the last are closed. */
export class BatchLog {
  readonly #store: TriggerContext['store'];
  readonly #folder: string;

  constructor({ store, home }: TriggerContext, trigger: string) {
    this.#store = store;
    this.#folder = joinUri(home, FOLDERS.triggers, 'uploads', trigger);
  }

  read(batch: number): Promise<ClosedBatch | undefined> {
    return readJson(this.#store, this.#uri(batch));
  }

  /** Gives the record that stands, which a duplicate call may have written. */
  async close(batch: number, runs: ClosedBatch['runs']): Promise<ClosedBatch> {
    const closed: ClosedBatch = { version: 1, closedAt: new Date().toISOString(), runs };
    const agreed = await agreeOn(this.#store, this.#uri(batch), closed);
    await this.#store.write(this.#uri('latest'), JSON.stringify(batch));
    return agreed;
  }

  async findOpen(): Promise<{ readonly batch: number; readonly previous: ClosedBatch | undefined }> {
    let previous: ClosedBatch | undefined;
    // `latest` only shortens the search. It may lag, but is never ahead.
    for (let batch = (await readJson<number>(this.#store, this.#uri('latest'))) ?? 1; ; batch++) {
      const closed = await this.read(batch);
      if (!closed) return { batch, previous };
      previous = closed;
    }
  }

  async touch(): Promise<void> {
    await this.#store.write(this.#uri('activity'), JSON.stringify(randomUUID()));
  }

  /** Changes with each upload. */
  async activity(): Promise<string> {
    return (await readJson<string>(this.#store, this.#uri('activity'))) ?? '';
  }

  #uri(name: number | string): string {
    return joinUri(this.#folder, `${name}.json`);
  }
}

export function batchName(trigger: string, batch: number): string {
  return `${trigger}-${batch}`;
}
