/** Turns one column of a chunk's fields into Parquet values. These loops are most of the cost of reading CSV. */
import { BACKSLASH, CAPITAL_N, type Nulls } from '../values.ts';
import type { Page } from './parquet.ts';
import { parseDate, parseDouble, parseInteger } from './parse.ts';

/** Some rows of a chunk. A column's field in row `r` is between `bounds[first + r * step]` and the next bound. */
export interface Batch {
  readonly bytes: Buffer;
  /** A field whose end is `ABSENT` is NULL. */
  readonly bounds: Int32Array;
  readonly step: number;
  readonly rows: number;
  /** How many rows the row group has already. */
  readonly offset: number;
  readonly nulls: Nulls;
}

export const ABSENT = -1;

export function encodeText(page: Page, { bytes, bounds, step, rows, offset, nulls }: Batch, first: number): void {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lastWord = bytes.length - 4;
  const shortest = Number(nulls.empty);
  const { marker } = nulls;
  const { values } = page;
  let out = page.reserve(offset + rows, 0);
  let room = out.byteLength;
  const { present } = page;
  let { length } = values;
  let { count } = page;
  for (let row = offset, bound = first; row < offset + rows; row++, bound += step) {
    const start = (bounds[bound] as number) + 1;
    const end = bounds[bound + 1] as number;
    const size = end - start;
    if (size < shortest || (size === 2 && marker && isMarker(bytes, start))) continue;
    if (length + size + 8 > room) {
      values.length = length;
      out = page.reserve(0, size + 8);
      room = out.byteLength;
    }
    out.setInt32(length, size, true);
    length += 4;
    // Copying by words may overrun the value, and the next value overwrites the excess.
    if (end <= lastWord)
      for (let at = 0; at < size; at += 4) out.setInt32(length + at, words.getInt32(start + at, true), true);
    else bytes.copy(values.bytes, length, start, end);
    length += size;
    present[row >> 3] = (present[row >> 3] as number) | (1 << (row & 7));
    count++;
  }
  values.length = length;
  page.count = count;
}

/** Values in the type's plainest notation go to `page`. Any others go to `text` as they are, for SQL to judge. */
export function encodeTyped(page: Page, text: Page, batch: Batch, first: number): void {
  const { bytes, bounds, step, rows, offset } = batch;
  const out = page.reserve(offset + rows, 8 * rows);
  text.reserve(offset + rows, 0);
  const { present, values } = page;
  const isInteger = page.type === 'BIGINT';
  const isDate = page.type === 'DATE';
  let { length } = values;
  let others: Int32Array | undefined;
  for (let row = 0, bound = first; row < rows; row++, bound += step) {
    const start = (bounds[bound] as number) + 1;
    const end = bounds[bound + 1] as number;
    if (end <= start) continue;
    const value = isInteger
      ? parseInteger(bytes, start, end)
      : isDate
        ? parseDate(bytes, start, end)
        : parseDouble(bytes, start, end);
    if (Number.isNaN(value)) {
      others ??= new Int32Array(2 * rows).fill(ABSENT);
      others[2 * row] = start - 1;
      others[2 * row + 1] = end;
      continue;
    }
    if (isInteger || isDate) out.setInt32(length, value | 0, true);
    else out.setFloat64(length, value, true);
    if (isInteger) out.setInt32(length + 4, Math.floor(value / 2 ** 32), true);
    length += isDate ? 4 : 8;
    const place = offset + row;
    present[place >> 3] = (present[place >> 3] as number) | (1 << (place & 7));
  }
  page.count += (length - values.length) / (isDate ? 4 : 8);
  values.length = length;
  if (others) encodeText(text, { ...batch, bounds: others, step: 2 }, 0);
}

/** The same whole number in each of the batch's rows. */
export function encodeConstant(page: Page, { rows, offset }: Batch, value: number): void {
  page.reserve(offset + rows, 8 * rows);
  const word = Buffer.alloc(8);
  word.writeUInt32LE(value);
  page.values.bytes.fill(word, page.values.length, page.values.length + 8 * rows);
  page.values.length += 8 * rows;
  page.count += rows;
}

export function isMarker(bytes: Buffer, start: number): boolean {
  return bytes[start] === BACKSLASH && bytes[start + 1] === CAPITAL_N;
}
