import type { Format, Reader } from '../../protocol/reader.ts';
import type { FileFormat } from './format.ts';
import { parquet } from './parquet/format.ts';
import { rows } from './rows/format.ts';

/** The text formats differ only in how bytes become rows, which `rows/formats.ts` chooses. */
const FORMATS: Readonly<Record<Format, FileFormat>> = { parquet, csv: rows, json: rows, text: rows };

export function fileFormat({ format }: Pick<Reader, 'format'>): FileFormat {
  return FORMATS[format];
}
