const SPACE = 0x20;
const TAB = 0x09;

/** Where the fields of a plain chunk lie: field `i` is between the bytes at `bounds[i]` and `bounds[i + 1]`. */
export class FieldIndex {
  bounds = new Int32Array(0);
  #fields = 0;

  /** The number of rows, or -1 unless each has exactly `width` fields and none is blank. */
  build(bytes: Buffer, delimiter: number, width: number): number {
    if (this.bounds.length <= bytes.length) this.bounds = new Int32Array(bytes.length + 1024);
    const { bounds } = this;
    const fields = findBounds(bytes, delimiter, width, bounds);
    this.#fields = fields;
    return fields >= 0 && endsRows(bytes, width, bounds, fields) ? fields / width : -1;
  }

  /** Whether a field of the chunk that was indexed last begins or ends with a space or a tab. */
  isPadded(bytes: Buffer, delimiter: number): boolean {
    if (![SPACE, TAB].some((pad) => pad !== delimiter && bytes.includes(pad))) return false;
    const { bounds } = this;
    for (let field = 0; field < this.#fields; field++) {
      const first = (bounds[field] as number) + 1;
      const last = (bounds[field + 1] as number) - 1;
      if (first > last) continue;
      if (bytes[first] === SPACE || bytes[last] === SPACE || bytes[first] === TAB || bytes[last] === TAB) return true;
    }
    return false;
  }
}

/**
 * Notes each delimiter and LF in `bounds`, and gives how many there are, or -1 unless one in `width` is an LF.
 * It tests four bytes at once, which is twice as fast as one by one. The constants are literals, since a bundler makes
 * variables of a module's constants, and V8 then loads and checks them on every turn of the loop.
 */
function findBounds(bytes: Buffer, delimiter: number, width: number, bounds: Int32Array): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const delimiters = Math.imul(delimiter, 0x01010101);
  const length = bytes.length | 0;
  let found = 0;
  let lines = 0;
  bounds[0] = -1;
  for (let at = 0; at < length; at = (at + 4) | 0) {
    const word = length - at >= 4 ? words.getInt32(at, true) : bytes.readUIntLE(at, length - at) | padding(length - at);
    // The top bit of each byte of `x` that is zero is `~(((x & 0x7f..) + 0x7f..) | x | 0x7f..)`.
    const x = word ^ 0x0a0a0a0a;
    const y = word ^ delimiters;
    const feeds = ~(((x & 0x7f7f7f7f) + 0x7f7f7f7f) | x | 0x7f7f7f7f);
    let hits = feeds | ~(((y & 0x7f7f7f7f) + 0x7f7f7f7f) | y | 0x7f7f7f7f);
    lines = (lines + (Math.imul(feeds >>> 7, 0x01010101) >>> 24)) | 0;
    for (; hits !== 0; hits &= (hits - 1) | 0) {
      found = (found + 1) | 0;
      bounds[found] = (at + ((31 - Math.clz32(hits & (0 - hits))) >> 3)) | 0;
    }
  }
  return found === lines * width ? found : -1;
}

/** Fills the rest of a short last word with a byte that UTF-8 does not have. */
function padding(bytes: number): number {
  return -1 << (8 * bytes);
}

/** Whether every row ends with an LF and has something in it. */
function endsRows(bytes: Buffer, width: number, bounds: Int32Array, fields: number): boolean {
  let previous = -1;
  for (let last = width; last <= fields; last += width) {
    const end = bounds[last] as number;
    if (bytes[end] !== 0x0a || end - previous === width) return false;
    previous = end;
  }
  return true;
}
