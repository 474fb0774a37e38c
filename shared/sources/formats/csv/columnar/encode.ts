/**
 * Turns one column of a chunk's fields into Parquet values. These loops are most of the cost of reading CSV, so they
 * keep to 32-bit integers (`| 0`), to literals, and to arguments of one shape.
 */
import { BACKSLASH, CAPITAL_N, type Nulls } from '../values.ts';
import type { Page } from './page.ts';
import { parseDate, parseDouble, parseInteger, parseTimestamp, parseZoned } from './parse.ts';

export const ABSENT = -1;

/** Some rows of a chunk. A column's field in row `r` is between `bounds[first + r * step]` and the next bound. */
export class Batch {
  readonly bytes: Buffer;
  readonly words: DataView;
  /** A field whose end is `ABSENT` is NULL. */
  readonly bounds: Int32Array;
  readonly step: number;
  readonly rows: number;
  readonly nulls: Nulls;

  constructor(bytes: Buffer, bounds: Int32Array, step: number, rows: number, nulls: Nulls) {
    this.bytes = bytes;
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bounds = bounds;
    this.step = step | 0;
    this.rows = rows | 0;
    this.nulls = nulls;
  }
}

export function encodeText(page: Page, batch: Batch, first: number): void {
  const { bytes, words, bounds, step, rows, nulls } = batch;
  const offset = page.addRows(rows);
  const lastWord = (bytes.length - 4) | 0;
  const shortest = nulls.empty ? 1 : 0;
  const { marker } = nulls;
  let out = page.reserve(page.length, 0);
  let room = out.byteLength | 0;
  let length = page.length;
  for (let row = 0, bound = first | 0; row < rows; row++, bound = (bound + step) | 0) {
    const start = ((bounds[bound] as number) + 1) | 0;
    const end = bounds[(bound + 1) | 0] as number;
    const size = (end - start) | 0;
    if (size < shortest || (size === 2 && marker && isMarker(bytes, start))) {
      page.setNull((offset + row) | 0);
      continue;
    }
    if (((length + size + 8) | 0) > room) {
      out = page.reserve(length, size + 8);
      room = out.byteLength | 0;
    }
    out.setInt32(length, size, true);
    length = (length + 4) | 0;
    // Copying by words may overrun the value, and the next value overwrites the excess.
    if (end <= lastWord) {
      for (let at = 0; at < size; at = (at + 4) | 0)
        out.setInt32((length + at) | 0, words.getInt32((start + at) | 0, true), true);
    } else for (let at = 0; at < size; at++) out.setUint8(length + at, bytes[start + at] as number);
    length = (length + size) | 0;
  }
  page.length = length;
}

/** Values in the type's plainest notation go to `page`. Any others go to `text` as they are, for SQL to judge. */
export function encodeTyped(page: Page, text: Page, batch: Batch, first: number): void {
  const { bytes, bounds, step, rows, nulls } = batch;
  const nullsBefore = page.nulls;
  const offset = page.addRows(rows);
  if (page.type === 'BIGINT') encodeIntegers(page, batch, first, offset);
  else if (page.type === 'DATE' || page.type === 'DOUBLE') encodeDatesOrDoubles(page, batch, first, offset);
  else encodeTimestamps(page, batch, first, offset);

  let others: Int32Array | undefined;
  for (let row = 0, bound = first; page.nulls > nullsBefore && row < rows; row++, bound += step) {
    const before = bounds[bound] as number;
    const end = bounds[bound + 1] as number;
    if (end <= before + 1 || !page.isNull(offset + row)) continue;
    others ??= new Int32Array(2 * rows).fill(ABSENT);
    others[2 * row] = before;
    others[2 * row + 1] = end;
  }
  if (others) encodeText(text, new Batch(bytes, others, 2, rows, nulls), 0);
  else text.addNulls(rows);
}

function encodeIntegers(page: Page, batch: Batch, first: number, offset: number): void {
  const { bytes, bounds, step, rows } = batch;
  const out = page.reserve(page.length, 8 * rows);
  let length = page.length;
  for (let row = 0, bound = first | 0; row < rows; row++, bound = (bound + step) | 0) {
    const start = ((bounds[bound] as number) + 1) | 0;
    const end = bounds[(bound + 1) | 0] as number;
    const sign = end > start && bytes[start] === 0x2d ? 1 : 0;
    const digits = (end - start - sign) | 0;
    let low = 0;
    let high = 0;
    let invalid = digits > 0 && (bytes[start + sign] !== 0x30 || end - start === 1) ? 0 : -1;
    if (digits <= 9) {
      for (let at = (start + sign) | 0; at < end; at++) {
        const digit = ((bytes[at] as number) - 0x30) | 0;
        invalid |= digit | (9 - digit);
        low = (Math.imul(low, 10) + digit) | 0;
      }
      low = ((low ^ (0 - sign)) + sign) | 0;
      high = low >> 31;
    } else {
      const value = parseInteger(bytes, start, end);
      if (Number.isNaN(value)) invalid = -1;
      low = value | 0;
      high = Math.floor(value / 2 ** 32) | 0;
    }
    if (invalid < 0) page.setNull((offset + row) | 0);
    else {
      out.setInt32(length, low, true);
      out.setInt32((length + 4) | 0, high, true);
      length = (length + 8) | 0;
    }
  }
  page.length = length;
}

function encodeDatesOrDoubles(page: Page, { bytes, bounds, step, rows }: Batch, first: number, offset: number): void {
  const out = page.reserve(page.length, 8 * rows);
  const isDate = page.type === 'DATE';
  let length = page.length;
  for (let row = 0, bound = first; row < rows; row++, bound += step) {
    const start = (bounds[bound] as number) + 1;
    const end = bounds[bound + 1] as number;
    const value = end <= start ? Number.NaN : isDate ? parseDate(bytes, start, end) : parseDouble(bytes, start, end);
    if (Number.isNaN(value)) page.setNull(offset + row);
    else {
      if (isDate) out.setInt32(length, value, true);
      else out.setFloat64(length, value, true);
      length += isDate ? 4 : 8;
    }
  }
  page.length = length;
}

function encodeTimestamps(page: Page, { bytes, bounds, step, rows }: Batch, first: number, offset: number): void {
  const out = page.reserve(page.length, 8 * rows);
  const zoned = page.type === 'TIMESTAMPTZ';
  let length = page.length;
  for (let row = 0, bound = first; row < rows; row++, bound += step) {
    const start = (bounds[bound] as number) + 1;
    const end = bounds[bound + 1] as number;
    const value = end <= start ? Number.NaN : zoned ? parseZoned(bytes, start, end) : parseTimestamp(bytes, start, end);
    if (Number.isNaN(value)) page.setNull(offset + row);
    else {
      const high = Math.floor(value / 2 ** 32);
      out.setUint32(length, value - high * 2 ** 32, true);
      out.setInt32(length + 4, high, true);
      length += 8;
    }
  }
  page.length = length;
}

/** Adds `rows` copies of one integer. */
export function encodeConstant(page: Page, rows: number, value: number): void {
  const out = page.reserve(page.length, 8 * rows);
  page.addRows(rows);
  for (let row = 0; row < rows; row++, page.length += 8) {
    out.setInt32(page.length, value, true);
    out.setInt32(page.length + 4, 0, true);
  }
}

export function isMarker(bytes: Buffer, start: number): boolean {
  return bytes[start] === BACKSLASH && bytes[start + 1] === CAPITAL_N;
}
