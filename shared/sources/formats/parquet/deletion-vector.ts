/** Delta Lake and Iceberg store deleted row numbers alike: a magic number, then a 64-bit Roaring bitmap. */

const MAGIC = 1681511377;
/** The first Delta writers stored 32-bit bitmaps in a row, each after its length. The protocol's own example is one. */
const LEGACY_MAGIC = 1681511376;
const COOKIE_WITH_RUNS = 12347;
const COOKIE_WITHOUT_RUNS = 12346;
const MAX_ARRAY_VALUES = 4096;
const CONTAINER_BYTES = 8192;
/** DuckDB indexes bits with an INTEGER. */
const MAX_CONTAINERS = 2 ** 15;

/** A bit for each row up to the last that is deleted, from each byte's high end, as DuckDB's BIT has them. */
export function decodeDeletionVector(bytes: Buffer): Buffer {
  if (bytes.readUInt32LE(0) === MAGIC) {
    const buckets = bytes.readBigUInt64LE(4);
    if (buckets > 1n || (buckets === 1n && bytes.readUInt32LE(12) !== 0)) throw tooLong();
    return buckets === 0n ? Buffer.alloc(1) : decodeRoaring(bytes.subarray(16));
  }
  if (bytes.readUInt32BE(0) !== LEGACY_MAGIC) throw new Error('its magic number is unknown');
  if (bytes.readUInt32BE(4) > 1) throw tooLong();
  return bytes.readUInt32BE(4) === 0 ? Buffer.alloc(1) : decodeRoaring(bytes.subarray(12));
}

/** The layout is that of RoaringFormatSpec. The packages on npm are native or WebAssembly builds of a whole library. */
function decodeRoaring(bytes: Buffer): Buffer {
  const hasRuns = bytes.readUInt16LE(0) === COOKIE_WITH_RUNS;
  if (!hasRuns && bytes.readUInt32LE(0) !== COOKIE_WITHOUT_RUNS) throw new Error('it is not a Roaring bitmap');
  const count = hasRuns ? bytes.readUInt16LE(2) + 1 : bytes.readUInt32LE(4);
  if (count === 0) return Buffer.alloc(1);
  const headers = hasRuns ? 4 + Math.ceil(count / 8) : 8;
  const hasOffsets = !hasRuns || count >= 4;
  const lastKey = bytes.readUInt16LE(headers + 4 * (count - 1));
  if (lastKey >= MAX_CONTAINERS) throw tooLong();

  const bits = Buffer.alloc((lastKey + 1) * CONTAINER_BYTES);
  let at = headers + count * (hasOffsets ? 8 : 4);
  const next = (): number => {
    at += 2;
    return bytes.readUInt16LE(at - 2);
  };
  for (let container = 0; container < count; container++) {
    const start = bytes.readUInt16LE(headers + 4 * container) * CONTAINER_BYTES;
    const size = bytes.readUInt16LE(headers + 4 * container + 2) + 1;
    const set = (row: number): void => {
      bits.writeUInt8(bits.readUInt8(start + (row >> 3)) | (0x80 >> (row & 7)), start + (row >> 3));
    };
    if (hasRuns && bytes.readUInt8(4 + (container >> 3)) & (1 << (container & 7))) {
      for (let runs = next(); runs > 0; runs--) {
        const first = next();
        for (let row = first + next(); row >= first; row--) set(row);
      }
    } else if (size <= MAX_ARRAY_VALUES) {
      for (let index = 0; index < size; index++) set(next());
    } else {
      for (let first = 0; first < CONTAINER_BYTES * 8; first += 16) {
        for (let word = next(), row = first; word !== 0; word >>= 1, row++) if (word & 1) set(row);
      }
    }
  }
  return bits;
}

function tooLong(): Error {
  return new Error('it deletes a row past number 2,147,483,647');
}
