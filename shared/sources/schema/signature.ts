import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { chooseReading } from './choose.ts';
import type { InputColumn } from './columns.ts';

/** Equal for two columns that are read in just the same way, so that a revision is sure to change something. */
export function signatureOf(reader: Reader, column: InputColumn): string {
  const spellings = reader.format === 'json' ? column.keys : [];
  return JSON.stringify([column.name, spellings, column.declared ? column.type : outline(reader, column.shape)]);
}

function outline(reader: Reader, shape: Shape): unknown {
  switch (shape.kind) {
    case 'value':
      return chooseReading(reader, shape).reading?.name ?? 'text';
    case 'list':
    case 'map':
      return [shape.kind, outline(reader, shape.item)];
    case 'struct':
      return shape.fields.map((field) => [field.key, field.twin === true, outline(reader, field.shape)]);
    default:
      return shape;
  }
}
