import type { RunError } from './record.ts';

/** One item of a Map state. */
export interface TaskRef {
  /** `<stage>/<task>` */
  readonly task: string;
  readonly role: 'mapper' | 'reducer';
}

/** All that travels through the state machine: the coordinator's word on what happens next. */
export type Turn =
  | {
      readonly run: string;
      readonly next: 'inlineMap' | 'distributedMap';
      /** Comes back with the Map's error, so that a turn that is repeated or late can tell that it is old news. */
      readonly round: string;
      readonly tasks: readonly TaskRef[];
      readonly concurrency: number;
    }
  | { readonly run: string; readonly next: 'publish' | 'succeed' }
  | { readonly run: string; readonly next: 'fail'; readonly error: RunError };

/** What a `Catch` hands over. */
export interface Caught {
  readonly Error?: string;
  readonly Cause?: string;
}
