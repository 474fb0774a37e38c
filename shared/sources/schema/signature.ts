import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { columnsOf, type InputColumn, readerOf } from './columns.ts';
import { declaredNotation } from './declared.ts';
import { inferType } from './infer-type.ts';

/** Equal for two columns that are read in just the same way, so that a revision is sure to change something. */
export function signatureOf(reader: Reader, column: InputColumn): string {
  const keys = reader.format === 'json' ? column.keys : [];
  return JSON.stringify([column.name, keys, column.declared ? column.type : outline(reader, column.shape)]);
}

function outline(reader: Reader, shape: Shape): unknown {
  switch (shape.kind) {
    case 'value': {
      const { candidate } = inferType(reader, shape);
      return candidate ? candidate.name + (shape.currencies ?? '') : 'text';
    }
    case 'list':
    case 'map':
      return [shape.kind, outline(reader, shape.item)];
    case 'struct':
      return shape.fields.map((field) => [field.key, field.caseSensitive === true, outline(reader, field.shape)]);
    default:
      return shape;
  }
}

/** Equal for two readers that read the same bytes in the same way, whichever files were sampled. */
export function readerSignature(reader: Reader): unknown {
  const { fields, folders, ...settings } = reader;
  const columns = columnsOf(reader).map((column) => {
    const notation = column.declared ? declaredNotation(reader, column.type, column.shape).candidate?.name : undefined;
    return [signatureOf(readerOf(reader, column), column), column.origin, notation];
  });
  return { ...settings, columns, keys: fields.map(({ key }) => key) };
}
