import { PintailError } from '../../shared/errors.ts';
import type { BarChart, Chart, LineChart, MapChart, ScatterChart } from '../../shared/job/charts/chart.ts';
import { checkChart, measuresOf } from '../../shared/job/charts/check.ts';
import type { TableRecord } from '../../shared/protocol/record.ts';
import { sameName } from '../../shared/sql/names.ts';
import { quoteName } from '../../shared/sql/quote.ts';
import type { Session } from '../../shared/sql/session.ts';
import type { BarData, ChartData, LineData, MapData, ScatterData } from '../api.ts';
import { loadAtlas } from './atlas.ts';
import { FieldReader } from './fields.ts';
import { placeRows } from './place-rows.ts';

/** The most rows that a browser draws without a long wait. */
const MAX_ROWS = { bar: 20_000, line: 500_000, scatter: 20_000, map: 100_000 };

const formatCount = (count: number): string => count.toLocaleString('en-US');

interface Source {
  readonly session: Session;
  readonly sql: string;
  readonly rows: number;
  readonly measures: readonly string[];
}

/** A chart with the rows that it draws. One that cannot be drawn says why, and spoils no other. */
export async function readChart(session: Session, sql: string, table: TableRecord, chart: Chart): Promise<ChartData> {
  try {
    checkChart(chart, table.columns);
    const source = { session, sql, rows: table.rows ?? 0, measures: measuresOf(chart, table.columns) };
    switch (chart.kind) {
      case 'bar':
        return await readBars(source, chart);
      case 'line':
        return await readLines(source, chart);
      case 'scatter':
        return await readPoints(source, chart);
      case 'map':
        return await readMap(source, chart);
    }
  } catch (error) {
    if (error instanceof PintailError) return { kind: 'error', title: chart.title, message: error.message };
    throw error;
  }
}

async function readBars(table: Source, chart: BarChart): Promise<BarData> {
  const { session, sql, rows, measures } = chart.aggregate ? await aggregated(table, chart) : table;
  refuseTooMany(chart, rows);
  const read = new FieldReader(session, sql, chart);
  return { ...chart, fields: { category: await read.names(chart.category), measures: await read.measures(measures) } };
}

async function aggregated({ session, sql, measures }: Source, { aggregate, category }: BarChart): Promise<Source> {
  const counted = sameName(category, 'count') ? 'rows' : 'count';
  const values =
    aggregate === 'count'
      ? [`count(*) AS ${quoteName(counted)}`]
      : measures.map(quoteName).map((measure) => `${aggregate}(${measure}) AS ${measure}`);
  const numbered = `SELECT *, row_number() OVER () AS pintail_row FROM (${sql})`;
  const groups = `SELECT ${quoteName(category)}, ${values.join(', ')} FROM (${numbered}) GROUP BY 1 ORDER BY min(pintail_row)`;
  await session.run(`CREATE OR REPLACE TABLE pintail_bars AS ${groups}`);
  const [size] = await session.rows<{ bars: string }>('SELECT count(*) AS bars FROM pintail_bars');
  const names = aggregate === 'count' ? [counted] : measures;
  return { session, sql: 'FROM pintail_bars', rows: Number(size?.bars), measures: names };
}

async function readLines({ session, sql, rows, measures }: Source, chart: LineChart): Promise<LineData> {
  refuseTooMany(chart, rows);
  const read = new FieldReader(session, sql, chart);
  const series = chart.series === undefined ? undefined : await read.names(chart.series);
  return { ...chart, fields: { x: await read.positions(chart.x), series, measures: await read.measures(measures) } };
}

async function readPoints({ session, sql, rows }: Source, chart: ScatterChart): Promise<ScatterData> {
  const limit = MAX_ROWS.scatter;
  // Taking every nth row would alias with periodic data, so rows are sampled by a hash of their number.
  const sample = `SELECT * FROM (${sql}) ORDER BY hash(row_number() OVER ()) LIMIT ${limit}`;
  if (rows > limit) await session.run(`CREATE OR REPLACE TABLE pintail_points AS ${sample}`);
  const read = new FieldReader(session, rows > limit ? 'FROM pintail_points' : sql, chart);
  const fields = {
    x: await read.positions(chart.x),
    y: await read.positions(chart.y),
    color: chart.color === undefined ? undefined : await read.positions(chart.color),
    name: chart.name === undefined ? undefined : await read.names(chart.name),
  };
  const warning = `A sample of ${formatCount(limit)} of the table's ${formatCount(rows)} rows.`;
  return { ...chart, fields, warning: rows > limit ? warning : undefined };
}

async function readMap({ session, sql, rows, measures }: Source, chart: MapChart): Promise<MapData> {
  refuseTooMany(chart, rows);
  const read = new FieldReader(session, sql, chart);
  const atlas = await loadAtlas(chart.atlas);
  const selector = chart.selector === undefined ? undefined : await read.names(chart.selector);
  const { region, warning } = placeRows(atlas, await read.names(chart.region), selector);
  return { ...chart, warning, fields: { atlas, region, selector, measures: await read.measures(measures) } };
}

function refuseTooMany({ kind, table }: Chart, rows: number): void {
  if (rows <= MAX_ROWS[kind]) return;
  throw new PintailError(
    `A ${kind} chart takes ${formatCount(MAX_ROWS[kind])} rows at most, and table ${table} gives it ${formatCount(rows)}. Chart a table that filters or groups them.`,
  );
}
