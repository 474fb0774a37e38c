import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import type { TableField, TableType } from '../../../protocol/table.ts';
import { checked } from '../table.ts';
import { decimalType, TIMESTAMPTZ } from '../types.ts';

export type MappingMode = 'none' | 'name' | 'id';

export interface DeltaColumn {
  readonly field: TableField;
  /** The name under which the log gives its partition values and statistics. */
  readonly physicalName: string;
  readonly wasWidened: boolean;
}

type SparkType =
  | string
  | { type: 'struct'; fields: SparkField[] }
  | { type: 'array'; elementType: SparkType }
  | { type: 'map'; keyType: SparkType; valueType: SparkType }
  | { type: 'udt'; sqlType: SparkType };

interface SparkField {
  name: string;
  type: SparkType;
  metadata?: z.infer<typeof fieldMetadata>;
}

const fieldMetadata = z
  .object({
    'delta.columnMapping.id': z.coerce.number(),
    'delta.columnMapping.physicalName': z.string(),
    'delta.typeChanges': z.unknown(),
  })
  .partial()
  .nullish();
const sparkType: z.ZodType<SparkType> = z.lazy(() =>
  z.union([
    z.string(),
    sparkStruct,
    z.object({ type: z.literal('array'), elementType: sparkType }),
    z.object({ type: z.literal('map'), keyType: sparkType, valueType: sparkType }),
    z.object({ type: z.literal('udt'), sqlType: sparkType }),
  ]),
);
const sparkStruct = z.object({
  type: z.literal('struct'),
  fields: z.array(z.object({ name: z.string(), type: sparkType, metadata: fieldMetadata })),
});

const PRIMITIVES = new Map([
  ['string', 'VARCHAR'],
  ['long', 'BIGINT'],
  ['integer', 'INTEGER'],
  ['short', 'SMALLINT'],
  ['byte', 'TINYINT'],
  ['float', 'FLOAT'],
  ['double', 'DOUBLE'],
  ['decimal', 'DECIMAL(10,0)'],
  ['boolean', 'BOOLEAN'],
  ['binary', 'BLOB'],
  ['date', 'DATE'],
  ['timestamp', TIMESTAMPTZ],
  ['timestamp_ntz', 'TIMESTAMP'],
  ['timestampNtz', 'TIMESTAMP'],
  ['variant', 'JSON'],
  ['void', 'VARCHAR'],
]);

export function parseSchema(root: string, schemaString: string, mode: MappingMode): DeltaColumn[] {
  const typeOf = (type: SparkType, column: string): TableType => {
    if (typeof type === 'string') {
      const known =
        PRIMITIVES.get(type) ?? decimalType(type) ?? (/^(var)?char\(\d+\)$/.test(type) ? 'VARCHAR' : undefined);
      if (known) return known;
      throw new PintailError(
        `The Delta Lake table at ${root} has a column "${column}" of type ${type}, which is not supported.`,
      );
    }
    switch (type.type) {
      case 'struct':
        return { kind: 'struct', fields: type.fields.map((field) => columnOf(field).field) };
      case 'array':
        return { kind: 'list', element: typeOf(type.elementType, column) };
      case 'map':
        return { kind: 'map', key: typeOf(type.keyType, column), value: typeOf(type.valueType, column) };
      case 'udt':
        return typeOf(type.sqlType, column);
    }
  };
  const columnOf = ({ name, type, metadata }: SparkField): DeltaColumn => {
    const physicalName = mode === 'none' ? name : (metadata?.['delta.columnMapping.physicalName'] ?? name);
    const id = mode === 'id' ? metadata?.['delta.columnMapping.id'] : undefined;
    const field = { name, type: typeOf(type, name), id, storedNames: id === undefined ? [physicalName] : [] };
    return { field, physicalName, wasWidened: metadata?.['delta.typeChanges'] !== undefined };
  };
  const { fields } = checked(`The schema of the Delta Lake table at ${root}`, sparkStruct, () =>
    JSON.parse(schemaString),
  );
  // The protocol asks readers to drop a column that has no type.
  return fields.filter(({ type }) => type !== 'void').map(columnOf);
}
