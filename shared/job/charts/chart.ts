/** A picture of one table, as plain data. `pintail ui` and `pintail report` draw it. */
export type Chart = BarChart | LineChart | ScatterChart | MapChart;

interface ChartBase {
  readonly title: string;
  /** One of the job's tables. Every other name in a chart is a column of it. */
  readonly table: string;
  /** Shown under the picture: how to read it, and whose data it is. */
  readonly caption?: string;
  /** What axes, legends and menus call a column, with its unit: `{ tmax: 'Daily maximum (°C)' }`. */
  readonly labels?: Readonly<Record<string, string>>;
}

/** A bar for each row. The reader chooses the measure and the order. */
export interface BarChart extends ChartBase {
  readonly kind: 'bar';
  /** Names each bar. */
  readonly category: string;
  /** To choose from; the first is shown first. Every other column of numbers when left out. */
  readonly measures?: readonly string[];
  /** Makes one bar of the rows that share a category. `count` counts them, and takes no measure. */
  readonly aggregate?: 'count' | 'sum' | 'avg' | 'min' | 'max';
  /** The order at first: by the measure, by the category, or (when left out) as in the table. */
  readonly sort?: 'descending' | 'ascending' | 'category';
}

/** A line for each series. The reader chooses the measure and the series. */
export interface LineChart extends ChartBase {
  readonly kind: 'line';
  readonly x: string;
  /** To choose from; the first is shown first. Every other column of numbers when left out. */
  readonly measures?: readonly string[];
  /** Each of its values gets a line. */
  readonly series?: string;
  /** The series drawn at first. Where the table has none of them, its longest few are. */
  readonly selected?: readonly string[];
}

/** A point for each row. */
export interface ScatterChart extends ChartBase {
  readonly kind: 'scatter';
  readonly x: string;
  readonly y: string;
  /** Numbers give a colour scale, and anything else a colour for each value. */
  readonly color?: string;
  /** Names a point when it is pointed at. */
  readonly name?: string;
  /** The axes that are logarithmic. */
  readonly log?: readonly ('x' | 'y')[];
  /** Points of reference that are not in the table. */
  readonly marks?: readonly { readonly name: string; readonly x: number; readonly y: number }[];
}

/** Regions coloured by a measure. */
export interface MapChart extends ChartBase {
  readonly kind: 'map';
  readonly atlas: 'es-provinces' | 'us-states' | 'world-countries';
  /** A region's name, in any case and with or without accents, or its number in the atlas. */
  readonly region: string;
  /** To choose from; the first is shown first. Every other column of numbers when left out. */
  readonly measures?: readonly string[];
  /** The reader steps through its values, such as years. They all share one colour scale. */
  readonly selector?: string;
  /** The measures, such as counts, that are zero where a region has no row. Any other is then unknown. */
  readonly zeroWhenAbsent?: readonly string[];
}
