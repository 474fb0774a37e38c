/** What a manifest entry tells of its file's values: by its metrics, and by the partition that it lies in. */
import type { ColumnStatistics, PartitionValues } from '../../../protocol/table.ts';
import { type Entry, metricOf } from './manifests.ts';
import type { PartitionField } from './metadata.ts';
import type { IcebergField } from './schema.ts';
import { type AvroValue, boundText, instantText, valueText } from './values.ts';

/** The instant at which the nth year, month, day or hour since 1970 begins. */
const PERIODS = new Map<string, (n: number) => number>([
  ['year', (n) => Date.UTC(1970 + n)],
  ['month', (n) => Date.UTC(1970, n)],
  ['day', (n) => Date.UTC(1970, 0, 1 + n)],
  ['hour', (n) => Date.UTC(1970, 0, 1, n)],
]);

export function identityValues(
  { partition }: Entry,
  spec: readonly PartitionField[],
  columns: readonly IcebergField[],
): PartitionValues {
  const values = spec.flatMap(({ transform, 'source-id': source }, place) => {
    const column = transform === 'identity' ? columns.find(({ id }) => id === source) : undefined;
    const value = partition[place];
    if (typeof column?.type !== 'string' || value === undefined) return [];
    return [[column.name, value === null ? null : valueText(column.type, value)]];
  });
  return Object.fromEntries(values);
}

export function statisticsOf(
  entry: Entry,
  spec: readonly PartitionField[],
  columns: readonly IcebergField[],
): Record<string, ColumnStatistics> {
  const all = columns.flatMap(({ id, name, type }): [string, ColumnStatistics][] => {
    if (typeof type !== 'string') return [];
    if (Number(metricOf(entry.null_value_counts, id)) === entry.record_count) return [[name, { allNull: true }]];
    const implied: ColumnStatistics = Object.assign(
      {},
      ...spec.map(
        (field, place) => field['source-id'] === id && impliedBy(field.transform, type, entry.partition[place] ?? null),
      ),
    );
    const min = boundText(type, metricOf(entry.lower_bounds, id)) ?? implied.min;
    const max = boundText(type, metricOf(entry.upper_bounds, id)) ?? implied.max;
    return [[name, { ...implied, min, max }]];
  });
  return Object.fromEntries(all);
}

/** A transform that is not known says nothing, as the specification asks. */
function impliedBy(transform: string, type: string, value: AvroValue | null): ColumnStatistics {
  const [, name = transform, width] = /^(\w+)\[\s*(\d+)\s*\]$/.exec(transform) ?? [];
  if (value === null) return {};
  if (name === 'bucket' && Number(width) > 0) return { bucket: { index: Number(value), count: Number(width) } };
  if (name === 'truncate' && typeof value === 'string') return { min: value, max: `${value}\u{10FFFF}` };
  if (name === 'truncate' && (typeof value === 'number' || typeof value === 'bigint'))
    return { min: String(value), max: String(BigInt(value) + BigInt(width ?? 0) - 1n) };
  if (name === 'truncate') return { min: valueText(type, value) };
  const start = PERIODS.get(name);
  // Before version 0.11, Iceberg put times before 1970 one period too late.
  if (!start || Number(value) <= 0) return {};
  return { min: instantText(start(Number(value))), max: `${instantText(start(Number(value) + 1) - 1)}.999999` };
}
