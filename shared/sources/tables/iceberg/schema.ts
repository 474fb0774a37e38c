import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import type { TableField, TableType } from '../../../protocol/table.ts';
import { quoteName, quoteText } from '../../../sql/quote.ts';
import { blobText, decimalType, fieldsOf, sqlType, TIMESTAMPTZ } from '../types.ts';

type IcebergType =
  | string
  | { type: 'struct'; fields: IcebergField[] }
  | { type: 'list'; element: IcebergType }
  | { type: 'map'; key: IcebergType; value: IcebergType };

export interface IcebergField {
  id: number;
  name: string;
  type: IcebergType;
  'initial-default'?: unknown;
}

/** The names under which files that have no field ids hold a field. */
interface MappedField {
  'field-id'?: number | null;
  names: string[];
  fields?: MappedField[] | null;
}

const icebergType: z.ZodType<IcebergType> = z.lazy(() =>
  z.union([
    z.string(),
    icebergStruct.extend({ type: z.literal('struct') }),
    z.object({ type: z.literal('list'), element: icebergType }),
    z.object({ type: z.literal('map'), key: icebergType, value: icebergType }),
  ]),
);
export const icebergStruct = z.object({
  fields: z.array(
    z.object({ id: z.int(), name: z.string(), type: icebergType, 'initial-default': z.unknown().optional() }),
  ),
});
export const nameMapping: z.ZodType<MappedField[]> = z.lazy(() =>
  z.array(z.object({ 'field-id': z.int().nullish(), names: z.array(z.string()), fields: nameMapping.nullish() })),
);

const PRIMITIVES = new Map([
  ['boolean', 'BOOLEAN'],
  ['int', 'INTEGER'],
  ['long', 'BIGINT'],
  ['float', 'FLOAT'],
  ['double', 'DOUBLE'],
  ['date', 'DATE'],
  ['time', 'TIME'],
  ['timestamp', 'TIMESTAMP'],
  ['timestamptz', TIMESTAMPTZ],
  // DuckDB has no zoned type with nanoseconds, and reads such a column to the microsecond.
  ['timestamptz_ns', TIMESTAMPTZ],
  ['timestamp_ns', 'TIMESTAMP_NS'],
  ['string', 'VARCHAR'],
  ['uuid', 'UUID'],
  ['binary', 'BLOB'],
  ['fixed', 'BLOB'],
  ['variant', 'JSON'],
  ['unknown', 'VARCHAR'],
]);

export function namesById(mapping: readonly MappedField[]): (readonly [number | null | undefined, string[]])[] {
  return mapping.flatMap((field) => [[field['field-id'], field.names] as const, ...namesById(field.fields ?? [])]);
}

export function tableFields(
  root: string,
  fields: readonly IcebergField[],
  storedNames: (field: IcebergField) => readonly string[],
): TableField[] {
  const typeOf = (type: IcebergType, column: string): TableType => {
    if (typeof type !== 'string') {
      if (type.type === 'list') return { kind: 'list', element: typeOf(type.element, column) };
      if (type.type === 'map') return { kind: 'map', key: typeOf(type.key, column), value: typeOf(type.value, column) };
      return { kind: 'struct', fields: tableFields(root, type.fields, storedNames) };
    }
    const known = PRIMITIVES.get(type.replace(/\[\s*\d+\s*\]$/, '')) ?? decimalType(type);
    if (known) return known;
    throw new PintailError(
      `The Iceberg table at ${root} has a column "${column}" of type ${type}, which is not supported.`,
    );
  };
  return fields.map((field) => {
    const { id, name, 'initial-default': value = null } = field;
    const type = typeOf(field.type, name);
    return {
      id,
      name,
      type,
      storedNames: storedNames(field),
      initialDefault: value === null ? undefined : literal(type, value),
    };
  });
}

/** SQL for a value in the specification's JSON form. */
function literal(type: TableType, value: unknown): string {
  const cast = (sql: string): string => `CAST(${sql} AS ${sqlType(type)})`;
  const list = (element: TableType, values: unknown): string =>
    `[${[values ?? []]
      .flat()
      .map((each) => literal(element, each))
      .join(', ')}]`;
  if (value === null) return cast('NULL');
  if (typeof type === 'string')
    return cast(quoteText(type === 'BLOB' ? blobText(Buffer.from(String(value), 'hex')) : String(value)));
  if (type.kind === 'list') return cast(list(type.element, value));
  const members = value as Readonly<Record<string, unknown>>;
  if (type.kind === 'map') return cast(`MAP(${list(type.key, members.keys)}, ${list(type.value, members.values)})`);
  const fields = type.fields.map((field) => {
    const given = members[String(field.id)];
    return `${quoteName(field.name)} := ${given === undefined ? (field.initialDefault ?? 'NULL') : literal(field.type, given)}`;
  });
  return cast(`struct_pack(${fields.join(', ')})`);
}

/** The column that is, or holds, the field with this id, with all other fields of its structs left out. */
export function pathTo(fields: readonly TableField[], id: number): TableField | undefined {
  for (const field of fields) {
    if (field.id === id) return field;
    const inner = pathTo(fieldsOf(field.type), id);
    if (inner) return { ...field, type: { kind: 'struct', fields: [inner] } };
  }
  return undefined;
}
