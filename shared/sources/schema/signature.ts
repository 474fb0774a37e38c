import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import type { InputColumn } from './columns.ts';
import { inferType } from './infer-type.ts';

/** Equal for two columns that are read in just the same way, so that a revision is sure to change something. */
export function signatureOf(reader: Reader, column: InputColumn): string {
  const keys = reader.format === 'json' ? column.keys : [];
  return JSON.stringify([column.name, keys, column.declared ? column.type : outline(reader, column.shape)]);
}

function outline(reader: Reader, shape: Shape): unknown {
  switch (shape.kind) {
    case 'value':
      return inferType(reader, shape).candidate?.name ?? 'text';
    case 'list':
    case 'map':
      return [shape.kind, outline(reader, shape.item)];
    case 'struct':
      return shape.fields.map((field) => [field.key, field.caseSensitive === true, outline(reader, field.shape)]);
    default:
      return shape;
  }
}
