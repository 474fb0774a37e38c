import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { UsageError } from '../../errors.ts';
import type { Declaration, Options, Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { shortcut, TIMESTAMPTZ } from './candidates.ts';
import { type Inference, inferNotation } from './infer-type.ts';
import { matches, NANOSECONDS, strptimeNotation, ZONED } from './notations.ts';

const INTEGER_TYPE = /^U?(TINY|SMALL|BIG|HUGE)INT$|^U?INTEGER$/;
const NUMBER_TYPE = /^(FLOAT|DOUBLE|DECIMAL\(\d+,(\d+)\))$/;
const DAY_TYPE = /^(DATE|TIMESTAMP[A-Z_ ]*)$/;

/** Checks the declared types and the date format, and gives each type DuckDB's name for it. */
export async function resolveTypes(
  session: Session,
  input: string,
  options: Options,
): Promise<Pick<Reader, 'options' | 'nested'>> {
  const nested: Record<string, Shape> = {};
  const canonical = new Map<string, string>();
  for (const { name, type } of [...(options.columns ?? []), ...(options.types ?? [])]) {
    if (type === undefined || canonical.has(type)) continue;
    // This function takes a type as text, so the option never becomes SQL.
    const sql = `SELECT json_transform('null', ${quoteText(JSON.stringify(type))})`;
    const [column] = await session.describe(sql).catch(() => []);
    if (!column) {
      throw new UsageError(
        `Input "${input}", column "${name}": "${type}" is not a type such as int, double, date or text.`,
      );
    }
    canonical.set(type, column.type);
    const shape = shapeOfType((await session.connection.run(sql)).columnType(0));
    if (shape.kind !== 'typed') nested[column.type] = shape;
  }
  if (options.dateFormat?.includes('%')) {
    await session.run(`SELECT ${strptimeNotation(options.dateFormat).normal("''")}`).catch(() => {
      throw new UsageError(`Option ${input}.dateFormat: "${options.dateFormat}" is not a strptime format.`);
    });
  }
  const canonicalize = ({ name, type }: Declaration): Declaration => ({ name, type: type && canonical.get(type) });
  return {
    nested,
    options: { ...options, columns: options.columns?.map(canonicalize), types: options.types?.map(canonicalize) },
  };
}

function shapeOfType(type: DuckDBType): Shape {
  if (type.typeId === DuckDBTypeId.LIST) return { kind: 'list', item: shapeOfType(type.valueType) };
  if (type.typeId === DuckDBTypeId.MAP) return { kind: 'map', item: shapeOfType(type.valueType) };
  if (type.typeId !== DuckDBTypeId.STRUCT) return { kind: 'typed', type: type.alias ?? type.toString() };
  return {
    kind: 'struct',
    fields: type.entryNames.map((key) => ({ key, shape: shapeOfType(type.typeForEntry(key)) })),
  };
}

export function declaredNotation(reader: Reader, type: string, shape: Shape): Inference {
  if (INTEGER_TYPE.test(type) || NUMBER_TYPE.test(type)) return inferNotation(reader, shape, 'number');
  return DAY_TYPE.test(type) && !reader.options.dateFormat?.includes('%') ? inferNotation(reader, shape, 'day') : {};
}

/** SQL that reads text as a declared type, and is NULL where the value would have to be rounded or cut to fit. */
export function parseDeclared(reader: Reader, type: string, shape: Shape, value: string): string {
  const { candidate } = declaredNotation(reader, type, shape);
  const cast = (text: string): string => `TRY_CAST(${text} AS ${type})`;
  if (DAY_TYPE.test(type)) {
    const { dateFormat } = reader.options;
    const parsed = candidate?.parse(value) ?? strptimeNotation(dateFormat ?? '').normal(value);
    const zoned = `CASE WHEN ${matches(value, ZONED.pattern)} THEN ${ZONED.normal(value)} END`;
    const compact = `CASE WHEN strlen(${value}) = 8 THEN try_strptime(${value}, '%Y%m%d') END`;
    const instant = `coalesce(CAST(${parsed} AS ${type === TIMESTAMPTZ ? type : 'TIMESTAMP'}), ${compact}, ${zoned})`;
    if (type === 'TIMESTAMP_NS') {
      return `CASE WHEN ${matches(value, NANOSECONDS.pattern)} THEN ${cast(value)} ELSE ${cast(instant)} END`;
    }
    if (type === 'TIMESTAMP' || type === TIMESTAMPTZ) return cast(instant);
    const exact = `WHEN ${cast(instant)} = ${instant} THEN ${cast(instant)}`;
    if (type !== 'DATE') return `CASE ${exact} END`;
    // The fast path: `2020-03-14` and `20200314` need no pattern.
    const iso = `WHEN strlen(${value}) = 10 AND CAST(${cast(value)} AS VARCHAR) = ${value} THEN ${cast(value)}`;
    return candidate ? `coalesce(${cast(compact)}, CASE ${iso} ${exact} END)` : `CASE ${iso} ${exact} END`;
  }
  if (!candidate) {
    // Whole numbers inside a list or a struct would be rounded too.
    const unrounded = reader.nested[type] && type.replace(/\bU?((TINY|SMALL|BIG)INT|INTEGER)\b(?!")/g, 'DOUBLE');
    return unrounded
      ? `CASE WHEN ${cast(value)} = TRY_CAST(${value} AS ${unrounded}) THEN ${cast(value)} END`
      : cast(value);
  }

  // A declaration settles that 007 and +7 are numbers.
  const digits = String.raw`regexp_replace(${value}, '^\+?0*(\d)', '\1')`;
  const text = `CASE WHEN ${matches(digits, candidate.notation.pattern)} THEN ${candidate.notation.normal(digits)} END`;
  const scale = INTEGER_TYPE.test(type) ? '0' : NUMBER_TYPE.exec(type)?.[2];
  if (scale === undefined) {
    const quick = shortcut(candidate, value);
    return quick ? `CASE WHEN ${quick.test} THEN ${cast(quick.value)} ELSE ${cast(text)} END` : cast(text);
  }
  const exact = String.raw`-?\d*(?:\.\d{0,${scale}}0*)?`;
  const plain = scale === '0' ? `WHEN CAST(${cast(value)} AS VARCHAR) = ${value} THEN ${cast(value)}` : '';
  return `CASE ${plain} WHEN ${matches(text, exact)} THEN ${cast(text)}
    WHEN contains(lower(${value}), 'e') AND ${cast(text)} = TRY_CAST(${text} AS DOUBLE) THEN ${cast(text)} END`;
}
