import type { ColumnStatistics } from '../../../protocol/table.ts';
import { parseExactJson } from '../table.ts';
import type { DeltaColumn } from './schema.ts';

interface Stats {
  readonly numRecords?: unknown;
  readonly minValues?: Readonly<Record<string, unknown>> | null;
  readonly maxValues?: Readonly<Record<string, unknown>> | null;
  readonly nullCount?: Readonly<Record<string, unknown>> | null;
}

const LAST_CHARACTER = '\u{10FFFF}';

/** An `add` action's statistics. They only save work, so any that cannot be read or trusted are left out. */
export function parseStatistics(
  json: string | null | undefined,
  columns: readonly DeltaColumn[],
): Record<string, ColumnStatistics> | undefined {
  const stats = parse(json);
  if (!stats) return undefined;
  const entries = columns.flatMap(
    ({ field: { name, type }, physicalName, wasWidened }): [string, ColumnStatistics][] => {
      if (typeof type !== 'string') return [];
      const nulls = stats.nullCount?.[physicalName];
      if (typeof nulls === 'number' && nulls === stats.numRecords) return [[name, { allNull: true }]];
      // delta-rs writes decimals by way of a double, and a FLOAT's 0.1 is another number as a DOUBLE.
      if (Number(/^DECIMAL\((\d+)/.exec(type)?.[1]) > 15 || (wasWidened && type === 'DOUBLE')) return [];
      const [min, max] = [textOf(stats.minValues?.[physicalName]), textOf(stats.maxValues?.[physicalName])];
      return [[name, { min, max: max === undefined ? undefined : roundUp(max, type) }]];
    },
  );
  return Object.fromEntries(entries);
}

function parse(json: string | null | undefined): Stats | undefined {
  try {
    return json ? (parseExactJson(json) as Stats | undefined) : undefined;
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string | undefined {
  // Spark may cut a string between the halves of a surrogate pair.
  if (typeof value === 'string') return /\p{Surrogate}/u.test(value) ? undefined : value;
  return typeof value === 'number' ? String(value) : undefined;
}

/** Writers cut strings to a prefix, and timestamps down to the millisecond. */
function roundUp(max: string, type: string): string | undefined {
  if (type === 'VARCHAR') return max.replace(/\ufffd$/, '') + LAST_CHARACTER;
  if (!type.startsWith('TIMESTAMP')) return max;
  const [, seconds, fraction = '', zone = ''] = /^(.+[T ]\d\d:\d\d:\d\d)(?:\.(\d+))?(.*)$/.exec(max) ?? [];
  return seconds && `${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}999${zone}`;
}
