import type { RunError } from './record.ts';

/** One item of a Map state. */
export interface TaskRef {
  /** `<stage>/<task>` */
  readonly task: string | Watcher;
  readonly role: 'mapper' | 'reducer';
}

/** Starts backups for the stragglers among these tasks, and gives up after `ms`. */
export interface Watcher {
  readonly watch: readonly string[];
  readonly ms: number;
}

/** The items of one inline Map. */
export interface Batch {
  readonly tasks: readonly TaskRef[];
  readonly concurrency: number;
}

interface MapTurn {
  readonly run: string;
  /** Comes back with the Map's error, so that a turn that is repeated or late can tell that the error is an old one. */
  readonly round: string;
  /** Items at once. */
  readonly concurrency: number;
}

/** All that travels through the state machine: the coordinator's word on what happens next. */
export type Turn =
  | (MapTurn & Batch & { readonly next: 'inlineMap' })
  | (MapTurn & { readonly next: 'distributedMap'; readonly batches: readonly Batch[] })
  | { readonly run: string; readonly next: 'succeed' }
  | { readonly run: string; readonly next: 'fail'; readonly error: RunError };

/** What a `Catch` hands over. */
export interface Caught {
  readonly Error?: string;
  readonly Cause?: string;
}
