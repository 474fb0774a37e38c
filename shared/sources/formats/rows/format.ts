import { COMPRESSED_EXTENSION } from '../../bytes/signatures.ts';
import type { FileFormat } from '../format.ts';
import { findValue } from './find-value.ts';
import { openRows } from './open.ts';
import { sampleRows } from './sample.ts';
import { searchRows } from './search.ts';

/** CSV, JSON and plain text. */
export const rows: FileFormat = {
  sample: sampleRows,
  search: searchRows,
  isCompressed: (uri) => COMPRESSED_EXTENSION.test(uri),
  splittable: ({ framing }, uri) => (framing === 'array' || COMPRESSED_EXTENSION.test(uri) ? 'never' : 'anywhere'),
  open: openRows,
  findValue,
};
