import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import type { Runtime } from '../runtime.ts';
import { quoteName } from '../sql/quote.ts';
import { withSession } from '../sql/session.ts';
import { parquetType } from './formats/parquet.ts';
import { type TypedColumn, typedColumns } from './formats/values.ts';
import type { FinishedTable } from './output.ts';

/** By how each is stored in Parquet. What is not here is stored as text. */
const HIVE_TYPES: Readonly<Record<string, string>> = {
  BOOLEAN: 'boolean',
  TINYINT: 'tinyint',
  SMALLINT: 'smallint',
  INTEGER: 'int',
  BIGINT: 'bigint',
  UTINYINT: 'smallint',
  USMALLINT: 'int',
  UINTEGER: 'bigint',
  UBIGINT: 'bigint',
  FLOAT: 'float',
  DOUBLE: 'double',
  DATE: 'date',
  TIME: 'bigint',
  TIME_NS: 'bigint',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_S: 'timestamp',
  TIMESTAMP_MS: 'timestamp',
  TIMESTAMP_NS: 'timestamp',
  TIMESTAMP_TZ: 'timestamp',
  BLOB: 'binary',
  UUID: 'binary',
  SQLNULL: 'int',
};

/** The statement that makes a published Parquet table known to Athena or Hive. Athena allows nothing after its `;`. */
export async function createTableStatement(runtime: Runtime, table: FinishedTable): Promise<string> {
  const { folder, partitionBy } = table.target;
  const nulls = table.columns.map(({ name, type }) => `CAST(NULL AS ${parquetType(type)}) AS ${quoteName(name)}`);
  const columns = await withSession(runtime, (session) => typedColumns(session, `SELECT ${nulls.join(', ')}`));
  const stored = columns.filter(({ name }) => !partitionBy.includes(name));
  const partitions = partitionBy.flatMap((partition) => columns.filter(({ name }) => name === partition));
  const name = hiveName(table.name);
  const location = `${folder.startsWith('/') ? 'file://' : ''}${folder}/`.replace(/['\\]/g, '\\$&');
  return [
    `CREATE EXTERNAL TABLE ${name} (\n${columnList(stored, hiveType)}\n)`,
    ...(partitions.length > 0 ? [`PARTITIONED BY (\n${columnList(partitions, partitionType)}\n)`] : []),
    'STORED AS PARQUET',
    `LOCATION '${location}';`,
    '',
  ].join('\n');
}

function columnList(columns: readonly TypedColumn[], typeName: (type: DuckDBType) => string): string {
  return columns.map(({ name, type }) => `  ${hiveName(name)} ${typeName(type)}`).join(',\n');
}

function hiveName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

function hiveType(type: DuckDBType): string {
  switch (type.typeId) {
    case DuckDBTypeId.DECIMAL:
      return `decimal(${type.width},${type.scale})`;
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY:
      return `array<${hiveType(type.valueType)}>`;
    case DuckDBTypeId.MAP:
      return `map<${hiveType(type.keyType)},${hiveType(type.valueType)}>`;
    case DuckDBTypeId.STRUCT:
      return structType(type.entryNames, type.entryTypes);
    case DuckDBTypeId.UNION:
      return structType(type.memberTags, type.memberTypes);
    default:
      return HIVE_TYPES[DuckDBTypeId[type.typeId]] ?? 'string';
  }
}

function structType(names: readonly string[], types: readonly DuckDBType[]): string {
  return `struct<${types.map((type, index) => `${hiveName(names[index] ?? '')}:${hiveType(type)}`).join(',')}>`;
}

/** A partition's value is read from the text of its folder's name, not from Parquet. */
function partitionType(type: DuckDBType): string {
  return /^(TIME|TIME_NS|TIMESTAMP_TZ|BLOB|UUID)$/.test(DuckDBTypeId[type.typeId]) ? 'string' : hiveType(type);
}
