import { z } from 'zod';
import { UsageError } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import type { Chart } from './chart.ts';

const name = z.string().min(1);
const measures = z.array(name).min(1).optional();
const base = {
  title: name,
  table: name,
  caption: z.string().optional(),
  labels: z.record(name, z.string()).optional(),
};

export const chartSchema: z.ZodType<Chart> = z.discriminatedUnion('kind', [
  z
    .strictObject({
      ...base,
      kind: z.literal('bar'),
      category: name,
      measures,
      aggregate: z.enum(['count', 'sum', 'avg', 'min', 'max']).optional(),
      sort: z.enum(['descending', 'ascending', 'category']).optional(),
    })
    .refine((chart) => chart.aggregate !== 'count' || !chart.measures, 'a count of rows takes no measures'),
  z.strictObject({
    ...base,
    kind: z.literal('line'),
    x: name,
    measures,
    series: name.optional(),
    selected: z.array(z.string()).optional(),
  }),
  z.strictObject({
    ...base,
    kind: z.literal('scatter'),
    x: name,
    y: name,
    color: name.optional(),
    name: name.optional(),
    log: z.array(z.enum(['x', 'y'])).optional(),
    marks: z.array(z.strictObject({ name, x: z.number(), y: z.number() })).optional(),
  }),
  z.strictObject({
    ...base,
    kind: z.literal('map'),
    atlas: z.enum(['es-provinces', 'us-states', 'world-countries']),
    region: name,
    measures,
    selector: name.optional(),
    zeroWhenAbsent: z.array(name).optional(),
  }),
]);

export function isNumberType(type: string): boolean {
  return /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|BIGNUM|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/.test(type);
}

/** The columns that place or name what a chart draws. */
function dimensionsOf(chart: Chart): string[] {
  const names = (): (string | undefined)[] => {
    switch (chart.kind) {
      case 'bar':
        return [chart.category];
      case 'line':
        return [chart.x, chart.series];
      case 'scatter':
        return [chart.x, chart.y, chart.color, chart.name];
      case 'map':
        return [chart.region, chart.selector];
    }
  };
  return [...new Set(names().filter((column) => column !== undefined))];
}

/** The columns that the reader may choose from. None for a scatter or a count. */
export function measuresOf(chart: Chart, columns: readonly Column[]): readonly string[] {
  if (chart.kind === 'scatter' || (chart.kind === 'bar' && chart.aggregate === 'count')) return [];
  const dimensions = dimensionsOf(chart);
  const numbers = columns.filter((column) => isNumberType(column.type) && !dimensions.includes(column.name));
  return chart.measures ?? numbers.map((column) => column.name);
}

/** Throws unless a table with these columns can be drawn as the chart says. */
export function checkChart(chart: Chart, columns: readonly Column[]): void {
  const fault = (cause: string): UsageError => new UsageError(`Chart "${chart.title}": ${cause}`);
  const types = new Map(columns.map((column) => [column.name, column.type]));
  const measured = measuresOf(chart, columns);
  const zeroed = (chart.kind === 'map' && chart.zeroWhenAbsent) || [];
  for (const column of [...dimensionsOf(chart), ...measured, ...zeroed]) {
    const type = types.get(column);
    if (!type) throw fault(`table ${chart.table} has no column "${column}". It has: ${[...types.keys()].join(', ')}.`);
    if (measured.includes(column) && !isNumberType(type)) throw fault(`measure "${column}" is ${type}, not a number.`);
  }
  const needsMeasure = chart.kind !== 'scatter' && !(chart.kind === 'bar' && chart.aggregate === 'count');
  if (needsMeasure && measured.length === 0) throw fault(`table ${chart.table} has no column of numbers to draw.`);
}
