import type { ReaderOptions } from '../shared/job/reader-options.ts';
import type { RequestInput } from '../shared/job/request.ts';
import type { RunRecord } from '../shared/protocol/record.ts';

/**
 * Any field of a request, such as `out`, `outFormat` or `splitSize`, and where and how to run it.
 *
 * @example
 * const options: RunOptions = {
 *   inputs: { sales: 'sales/' },
 *   options: { sales: { delimiter: ';' } },
 *   out: 'reports',
 *   splitSize: '64MB',
 *   onProgress: ({ stages }) => console.log(stages.map((stage) => `${stage.tasksDone}/${stage.tasks}`)),
 * };
 */
export interface RunOptions extends Omit<RequestInput, 'job' | 'sql' | 'inputs' | 'options' | 'params'> {
  /** Files, folders, globs or `s3://` prefixes, by the name that SQL calls them. */
  readonly inputs?: Readonly<Record<string, string | readonly string[]>>;
  /** Reader options, by input. */
  readonly options?: Readonly<Record<string, ReaderOptions>>;
  /** Each is `$name` in SQL. A Date goes as ISO text, and a bigint as its digits. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Runs on this stage's deployed stack, not on this machine. Local inputs are uploaded. */
  readonly stage?: string;
  /** The folder that keeps local runs, in place of `PINTAIL_HOME`. */
  readonly home?: string;
  /** Cancels the run, on a stack too. The call then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets the run's record now and then, and once more when the run has ended. If it throws, the run is cancelled. */
  readonly onProgress?: (record: RunRecord) => void;
}
