/** `pintail/study`: how a study plugs into the command and the server, and what it may use of them. */
import type { Option } from 'commander';
import type { Hono } from 'hono';
import type { Job } from './job/job.ts';
import type { RequestInput } from './job/request.ts';
import type { RunRecord, TableRecord } from './protocol/record.ts';

export { messageOf, PintailError, UsageError } from './errors.ts';
export { quoteName } from './sql/quote.ts';
export { createStore } from './stores/create-store.ts';
export { joinUri, listAll, readBytes } from './stores/objects.ts';
export type { Store } from './stores/store.ts';
export type { RequestInput, RunRecord, TableRecord };

/** Each command loads this, so whatever is large is behind a function. */
export interface Study {
  /** As in `pintail demo NAME` and `pintail download NAME`. */
  readonly name: string;
  readonly demo: () => Promise<Demo>;
  readonly download?: Downloader;
  readonly explorer?: Explorer;
}

/** Gives numbers from 0 up to 1, the same ones each time. */
export type Random = () => number;

/** File contents by relative path. A name that ends in `.gz` is gzipped when it is written. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

export interface DemoRun extends Omit<RequestInput, 'job' | 'sql' | 'inputs' | 'out'> {
  readonly job: string;
  /** A path among the demo's files (`''` for all of them), or a table that an earlier run wrote. */
  readonly inputs: Readonly<Record<string, string | { readonly job: string; readonly table: string }>>;
  /** The table to print. */
  readonly show: string;
}

export interface Demo {
  /** Small synthetic files in the publisher's format. */
  readonly files: (random: Random) => Files;
  readonly runs: readonly DemoRun[];
}

export interface Downloader<Flags = object> {
  /** Shown below the flags by `pintail download --help`. */
  readonly help: string;
  readonly options: readonly Option[];
  /** `out` is an absolute path or an `s3://` prefix. */
  run(flags: Flags & { readonly out: string }, say: (line: string) => void): Promise<void>;
}

/** A study's own section of `pintail ui`. Its page is the default export of `web/page.tsx` in the study's folder. */
export interface Explorer {
  /** The name of the study's folder. The page is at `#/NAME`, and the routes below `/api/NAME`. */
  readonly name: string;
  readonly label: string;
  /** The section is shown only where all of these jobs are known. */
  readonly jobs: readonly Job['name'][];
  /** A button that leads to the section from each succeeded run of a job. */
  readonly runLink?: { readonly job: string; readonly label: string };
  readonly routes: (host: ExplorerHost) => Promise<Hono>;
}

export interface RunProgress {
  readonly run: string;
  /** A run that was cancelled or interrupted counts as failed. */
  readonly status: 'running' | 'succeeded' | 'failed';
  readonly tasks: number;
  readonly tasksDone: number;
  readonly error: string | null;
}

/** What the server does for an explorer's routes. A run or table that is not there answers the request with 404. */
export interface ExplorerHost {
  runs(): Promise<RunRecord[]>;
  run(id: string): Promise<RunRecord>;
  table(run: RunRecord, name: string): TableRecord;
  /** The id of a run that has answered this request or is doing so. It starts one only if there is none. */
  runOnce(request: RequestInput): Promise<string>;
  progress(id: string): Promise<RunProgress>;
  /** `sql` is given a query for the table's rows, to select from. */
  query<Row>(table: TableRecord, sql: (rows: string) => string): Promise<Row[]>;
}
