import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { quoteName, quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';

export interface TypedColumn {
  readonly name: string;
  readonly type: DuckDBType;
}

/** A query's columns, with nested types as trees. Binds the query without running it. */
export async function typedColumns(session: Session, sql: string): Promise<TypedColumn[]> {
  const statement = await session.connection.prepare(`SELECT * FROM (${sql})`);
  try {
    return Array.from({ length: statement.columnCount }, (_, index) => ({
      name: statement.columnName(index),
      type: statement.columnType(index),
    }));
  } finally {
    statement.destroySync();
  }
}

/** A select list that passes each column through `convert` and keeps its name. */
export function selectList(
  columns: readonly TypedColumn[],
  convert: (value: string, type: DuckDBType) => string,
): string {
  return columns.map(({ name, type }) => `${convert(quoteName(name), type)} AS ${quoteName(name)}`).join(', ');
}

/** SQL for a value as DuckDB's JSON writer should get it: left alone, it writes a bare NaN and no ISO timestamps. */
export function jsonValue(value: string, type: DuckDBType, depth = 0): string {
  const item = `pintail_item_${depth}`;
  switch (type.typeId) {
    case DuckDBTypeId.FLOAT:
      // Widened directly, 1.1 becomes 1.100000023841858.
      return finiteOrNamed(`CAST(CAST(${value} AS VARCHAR) AS DOUBLE)`);
    case DuckDBTypeId.DOUBLE:
      return finiteOrNamed(value);
    case DuckDBTypeId.DECIMAL:
      if (type.width > type.scale) return value;
      // With no room for a whole part, a half is written `.5`, which JSON does not allow.
      return type.width < 38 ? `CAST(${value} AS DECIMAL(38,${type.scale}))` : textValue(value, type);
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY:
      return `list_transform(${value}, lambda ${item}: ${jsonValue(item, type.valueType, depth + 1)})`;
    case DuckDBTypeId.MAP: {
      const values = `list_transform(map_values(${value}), lambda ${item}: ${jsonValue(item, type.valueType, depth + 1)})`;
      return `map(map_keys(${value}), ${values})`;
    }
    case DuckDBTypeId.STRUCT: {
      const fields = type.entryTypes.map((field, index) => {
        const converted = jsonValue(`struct_extract_at(${value}, ${index + 1})`, field, depth);
        return `${quoteName(type.entryNames[index] || `v${index + 1}`)} := ${converted}`;
      });
      return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
    }
    case DuckDBTypeId.UNION: {
      const members = type.memberTypes.map((member, index) => {
        const tag = quoteText(type.memberTags[index] ?? '');
        return `WHEN ${tag} THEN to_json(${jsonValue(`union_extract(${value}, ${tag})`, member, depth)})`;
      });
      return `CASE CAST(union_tag(${value}) AS VARCHAR) ${members.join(' ')} END`;
    }
    case DuckDBTypeId.VARIANT:
      return withQuotedNaN(`CAST(${value} AS JSON)`);
    case DuckDBTypeId.VARCHAR:
      return type.alias === 'JSON' ? withQuotedNaN(value) : value;
    default:
      return isoValue(value, type);
  }
}

/** SQL for a value as one cell of text. Nested values become JSON. */
export function textValue(value: string, type: DuckDBType): string {
  switch (type.typeId) {
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY:
    case DuckDBTypeId.MAP:
    case DuckDBTypeId.STRUCT:
      return `CAST(to_json(${jsonValue(value, type)}) AS VARCHAR)`;
    case DuckDBTypeId.DECIMAL: {
      const text = `CAST(${value} AS VARCHAR)`;
      return type.width === type.scale ? `replace(${text}, '.', '0.')` : text;
    }
    default:
      return `CAST(${isoValue(value, type)} AS VARCHAR)`;
  }
}

export function isNumber({ typeId }: DuckDBType): boolean {
  return /INT$|INTEGER$|^(FLOAT|DOUBLE|DECIMAL|BIGNUM)$/.test(DuckDBTypeId[typeId]);
}

function isoValue(value: string, { typeId }: DuckDBType): string {
  if (!DuckDBTypeId[typeId].startsWith('TIMESTAMP')) return value;
  const iso = `regexp_replace(CAST(${value} AS VARCHAR), ' (\\d\\d:)', 'T\\1')`;
  // Every session is in UTC.
  return typeId === DuckDBTypeId.TIMESTAMP_TZ ? `replace(${iso}, '+00', 'Z')` : iso;
}

/** DuckDB's JSON type admits a bare NaN. Strings are matched too, to be passed over: they get an empty pair of marks. */
function withQuotedNaN(json: string): string {
  const marked = String.raw`regexp_replace(${json}, '("(?:[^"\\]|\\.)*")|(NaN|-?Infinity)', '\1' || chr(1) || '\2' || chr(1), 'g')`;
  return `CAST(replace(replace(${marked}, chr(1) || chr(1), ''), chr(1), '"') AS JSON)`;
}

function finiteOrNamed(value: string): string {
  return `CASE WHEN isfinite(${value}) THEN to_json(${value}) WHEN isnan(${value}) THEN to_json('NaN')
    WHEN ${value} > 0 THEN to_json('Infinity') WHEN ${value} < 0 THEN to_json('-Infinity') END`;
}
