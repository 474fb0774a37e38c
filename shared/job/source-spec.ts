/** An input as the job and the request name it. */
export interface SourceSpec {
  /** As SQL knows it: `daily`, or `f1.races` for one table of a folder. */
  readonly name: string;
  /** Files, folders, globs or S3 prefixes, in the order given. */
  readonly uris: readonly string[];
  /** For one table of a folder: its file name or glob. */
  readonly file?: string;
  /** The job's reader options with the request's on top. Not checked yet: the request's may all be text. */
  readonly options: Readonly<Record<string, unknown>>;
}
