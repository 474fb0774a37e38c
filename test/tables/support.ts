import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { read } from '../sources/support.ts';

export function put(folder, name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

/** A table's rows, each written as `a/b`, with NULL as `∅`. */
export async function rowsOf(uri, options = {}, settings = {}) {
  const { rows } = await read({ uris: [uri] }, options, settings);
  return rows.map((row) => row.map((value) => value ?? '∅').join('/'));
}

/** The names of the files that a scan with this filter would open. */
export async function filesFor(uri, filter) {
  const { splits } = await read({ uris: [uri] }, {}, { filters: [filter] });
  return splits.flatMap(({ parts }) => parts.map((part) => part.uri.slice(uri.length + 1)));
}

const shorts = (values) => Buffer.from(Uint16Array.from(values).buffer);
const ints = (values) => Buffer.from(Uint32Array.from(values).buffer);

/** A deletion vector of these sorted row numbers, by RoaringFormatSpec. Without `runs`, a container's size decides its kind. */
export function deletionVector(rows, { runs = false } = {}) {
  const keys = [...new Set(rows.map((row) => row >> 16))];
  const groups = keys.map((key) => rows.filter((row) => row >> 16 === key).map((row) => row & 0xffff));
  const containers = groups.map((values) => {
    if (runs) {
      const starts = values.flatMap((value, at) => (values[at - 1] === value - 1 ? [] : at));
      const lengths = starts.map((at, index) => (starts[index + 1] ?? values.length) - at);
      return shorts([starts.length, ...starts.flatMap((at, index) => [values[at], lengths[index] - 1])]);
    }
    if (values.length <= 4096) return shorts(values);
    const bitmap = Buffer.alloc(8192);
    for (const value of values) bitmap[value >> 3] |= 1 << (value & 7);
    return bitmap;
  });
  const header = Buffer.concat([
    runs ? shorts([12347, keys.length - 1]) : ints([12346, keys.length]),
    Buffer.alloc(runs ? Math.ceil(keys.length / 8) : 0, 0xff),
    shorts(keys.flatMap((key, at) => [key, groups[at].length - 1])),
  ]);
  const offsetOf = (_, at) => header.length + 4 * keys.length + Buffer.concat(containers.slice(0, at)).length;
  const offsets = ints(runs && keys.length < 4 ? [] : keys.map(offsetOf));
  return Buffer.concat([ints([1681511377, 1, 0, 0]), header, offsets, ...containers]);
}

/** As a Delta vector file and a Puffin blob hold it: between its length and its checksum. */
export function framed(vector) {
  return Buffer.concat([ints([vector.length]).swap32(), vector, ints([crc32(vector)]).swap32()]);
}
