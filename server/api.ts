/** What the server of `pintail ui` answers, and what a report holds. Types only, as the pages import no engine code. */
import type { FeatureCollection, MultiPolygon, Polygon } from 'geojson';
import type { Chart } from '../shared/job/charts/chart.ts';
import type { Request } from '../shared/job/request.ts';
import type { RunRecord, RunStatus } from '../shared/protocol/record.ts';
import type { Column } from '../shared/sql/column.ts';
import type { Explorer } from '../shared/study.ts';

export type { ReaderOptions } from '../shared/job/reader-options.ts';
export type { ClusteringRecord, ReadRecord, StageRecord, TableRecord, TaskRecord } from '../shared/protocol/record.ts';

export interface About {
  /** The deployed stack's stage, or null for this machine. */
  readonly stage: string | null;
  readonly home: string;
  readonly explorers: readonly Pick<Explorer, 'name' | 'label' | 'runLink'>[];
}

/** `interrupted`: recorded as running, but nothing works on it. */
export type ShownStatus = RunStatus | 'interrupted';

export interface RunView extends Omit<RunRecord, 'status'> {
  readonly status: ShownStatus;
}

/** Holds no path, so that a report can carry it. */
export interface RunSummary
  extends Pick<RunView, 'id' | 'job' | 'sql' | 'params' | 'status' | 'startedAt' | 'endedAt'> {
  readonly stages: number;
  readonly stagesDone: number;
  readonly tasksDone: number;
  readonly inputObjects: number;
  readonly inputBytes: number;
  readonly badRows: number;
  readonly charts: number;
  readonly dollars: number | null;
}

export interface TablePage {
  readonly name: string;
  readonly columns: readonly (Column & { readonly numeric: boolean })[];
  /** Text keeps every digit of a number. Very long values are cut short. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly offset: number;
  readonly total: number;
}

/** One column of a chart's rows. */
export interface Field<Value = string | number> {
  readonly name: string;
  readonly label: string;
  readonly kind: 'number' | 'time' | 'text';
  readonly values: readonly (Value | null)[];
}

export interface Atlas {
  readonly credit: string;
  readonly regions: FeatureCollection<Polygon | MultiPolygon, { readonly name: string }>;
}

type Drawn<Kind extends Chart['kind'], Fields> = Extract<Chart, { kind: Kind }> & {
  readonly fields: Fields;
  /** Tells of rows that the chart leaves out. */
  readonly warning?: string;
};

type Measures = { readonly measures: readonly Field<number>[] };

export type BarData = Drawn<'bar', Measures & { readonly category: Field<string> }>;
export type LineData = Drawn<'line', Measures & { readonly x: Field; readonly series?: Field<string> }>;
export type ScatterData = Drawn<
  'scatter',
  { readonly x: Field; readonly y: Field; readonly color?: Field; readonly name?: Field<string> }
>;
/** The values of `region` are ids in the atlas. */
export type MapData = Drawn<
  'map',
  Measures & { readonly region: Field<string>; readonly selector?: Field<string>; readonly atlas: Atlas }
>;

/** A chart with its rows, or with the reason why it cannot be drawn. */
export type ChartData =
  | BarData
  | LineData
  | ScatterData
  | MapData
  | { readonly kind: 'error'; readonly title: string; readonly message: string };

export interface JobForm {
  /** Its id in a request to start it. */
  readonly id: string;
  readonly name: string;
  /** Its argument to `pintail run`. */
  readonly reference: string;
  readonly description: string;
  readonly inputs: readonly {
    readonly name: string;
    readonly description: string;
    readonly optional: boolean;
    /** From the project's configuration. */
    readonly default?: readonly string[];
  }[];
  readonly params: readonly {
    readonly name: string;
    readonly type: string;
    readonly description: string;
    readonly required: boolean;
    readonly default?: unknown;
    readonly choices?: readonly string[];
  }[];
}

/** What the start form and the console both send. Values are text, for the engine to convert. */
export interface FormRequest {
  readonly inputs: Readonly<Record<string, readonly string[]>>;
  /** Reader options, by input. */
  readonly options: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly params: Readonly<Record<string, string>>;
}

export type OutFormat = Request['outFormat'];

export interface StartRequest extends FormRequest {
  readonly job: string;
  readonly out?: string;
  readonly outFormat?: OutFormat;
}

export interface QueryRequest extends FormRequest {
  readonly sql: string;
}

export type EarlierRequest = Pick<Request, 'sql' | 'inputs' | 'options' | 'params' | 'out' | 'outFormat'>;

export interface DataFiles {
  /** A glob or a folder has no size. */
  readonly files: readonly { readonly path: string; readonly bytes: number | null }[];
  /** There are more files than were listed. */
  readonly isPartial: boolean;
}

/** What the console offers to query. */
export interface Sources extends DataFiles {
  /** The project's. */
  readonly inputs: Readonly<Record<string, readonly string[]>>;
}

/** A chart of a table that the reader sets up. `series` colours lines or points. */
export type QuickChart = {
  readonly kind: 'bar' | 'line' | 'scatter';
  readonly x: string;
  readonly y?: string;
  readonly series?: string;
};

export interface Report {
  readonly title: string;
  readonly note: string | null;
  readonly runs: readonly {
    readonly summary: RunSummary;
    readonly error: string | null;
    readonly clusterings: RunRecord['clusterings'];
    readonly charts: readonly ChartData[];
    readonly tables: readonly TablePage[];
  }[];
}
