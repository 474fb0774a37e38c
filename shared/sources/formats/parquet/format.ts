import { mergeFields } from '../../schema/shape.ts';
import type { FileFormat } from '../format.ts';
import { rowGroupBlocks } from './blocks.ts';
import { openParquet } from './open.ts';
import { readFields } from './schema.ts';

/** About how much larger a file is once decompressed, for as long as its footer is unread. */
const USUAL_EXPANSION = 3;

export const parquet: FileFormat = {
  async sample(context, reader, objects) {
    const fields = mergeFields(reader.fields, await readFields(context, reader, objects));
    return { reader: { ...reader, fields }, whole: [], encodings: [], expansion: USUAL_EXPANSION };
  },
  search: (context, { reader, objects }, { deadline }) => readFields(context, reader, objects, deadline),
  isCompressed: () => true,
  splittable: () => 'blocks',
  blocks: rowGroupBlocks,
  open: openParquet,
};
