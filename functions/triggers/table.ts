import type { RequestInput } from '../../shared/job/request.ts';

/** A path below `input/<dataset>/` (`''` for all of it), or a table that an earlier job of the data set wrote. */
export type TriggeredInput = string | { readonly job: string; readonly table: string };

/** A bundled job, and any other field of a request. */
export interface TriggeredJob extends Omit<RequestInput, 'job' | 'sql' | 'inputs' | 'out'> {
  readonly job: string;
  readonly inputs: Readonly<Record<string, TriggeredInput>>;
}

/** By data set, whose name is up to 40 letters, digits, dashes or underscores. */
export type UploadTriggers = Readonly<Record<string, readonly TriggeredJob[]>>;
