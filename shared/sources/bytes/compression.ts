/** Tells how a file is compressed. Names often lie, so a name counts only for the codecs that have no mark. */
import { isUtf8 } from 'node:buffer';
import { constants, inflateRawSync, inflateSync } from 'node:zlib';

export type Codec =
  | 'gzip'
  | 'zstd'
  | 'bzip2'
  | 'deflate'
  | 'raw deflate'
  | 'Hadoop Snappy'
  | 'Java Snappy'
  | 'framed Snappy'
  | 'raw Snappy';

export const SIGNATURE_BYTES = 512;

/** Each pattern is tried on a file's first bytes, in hex. */
const MARKS: readonly (readonly [RegExp, Codec | 'zip'])[] = [
  [/^1f8b/, 'gzip'],
  [/^28b52ffd|^5.2a4d18/, 'zstd'],
  [/^504b(0304|0506)/, 'zip'],
  [/^425a683[1-9](314159265359|177245385090)/, 'bzip2'],
  [/^82534e41505059/, 'Java Snappy'],
  [/^ff060000734e61507059/, 'framed Snappy'],
];

export function compressionOf(name: string, bytes: Buffer): Codec | 'zip' | undefined {
  const head = bytes.subarray(0, SIGNATURE_BYTES);
  const start = head.toString('hex', 0, 10);
  const marked = MARKS.find(([mark]) => mark.test(start));
  if (marked) return marked[1];
  // Hadoop writes four zeros for an empty file.
  if (start === '00000000' || hadoopCodec(name, head) === 'Snappy') return 'Hadoop Snappy';
  const isZlib = /^[0-7]8/.test(start) && head.length >= 2 && head.readUInt16BE() % 31 === 0;
  if (isZlib && !isText(head) && (/\.(deflate|zlib)$/i.test(name) || inflates(inflateSync, head))) return 'deflate';
  if (/\.deflate$/i.test(name) && !isText(head) && inflates(inflateRawSync, head)) return 'raw deflate';
  return /\.snappy$/i.test(name) && isRawSnappy(head) ? 'raw Snappy' : undefined;
}

/**
 * Hadoop's container has no mark, and begins with the lengths of a block and of its first compressed piece.
 * Wide text begins with zeros too, but has one at the ninth byte, where no codec does.
 */
export function hadoopCodec(name: string, head: Buffer): 'Snappy' | 'LZ4' | 'LZO' | undefined {
  if (head.length < 10 || head[8] === 0) return undefined;
  const [length, compressed] = [head.readUInt32BE(0), head.readUInt32BE(4)];
  if (length === 0 || length >= 2 ** 27 || compressed === 0 || compressed > length * 1.2 + 64) return undefined;
  if (/\.lzo(_deflate)?$/i.test(name)) return 'LZO';
  if (/\.lz4$/i.test(name)) return 'LZ4';
  const block = snappyStart(head.subarray(8));
  const fits = block && (block.length === length || (block.length < length && length > 2 ** 15));
  return fits || /\.snappy$/i.test(name) ? 'Snappy' : 'LZ4';
}

/** A Snappy block is its decompressed length, and then a literal that is no longer than that. */
function snappyStart(bytes: Buffer): { length: number; literal: number; headerBytes: number } | undefined {
  const last = bytes.findIndex((byte) => byte < 0x80);
  const tag = bytes[last + 1];
  if (last < 0 || last > 4 || tag === undefined || (tag & 3) !== 0) return undefined;
  const length = bytes.subarray(0, last + 1).reduceRight((sum, byte) => sum * 0x80 + (byte & 0x7f), 0);
  const literal = (tag >> 2) + 1;
  return literal <= length ? { length, literal, headerBytes: last + 2 } : undefined;
}

/** A tiny block is one literal, and so looks like text after two odd letters. */
function isRawSnappy(head: Buffer): boolean {
  const block = snappyStart(head);
  if (!block) return false;
  const lengthBytes = Math.max(0, block.literal - 60);
  return !isText(head) || block.headerBytes + lengthBytes + block.length === head.length;
}

/** UTF-8 with no control characters but Hive's delimiters and white space. The last character may be cut. */
function isText(head: Buffer): boolean {
  const isControl = (byte: number): boolean => byte < 0x20 && ![1, 2, 3, 9, 10, 13].includes(byte);
  const end = head.length < SIGNATURE_BYTES ? head.length : head.findLastIndex((byte) => byte < 0x80) + 1;
  return isUtf8(head.subarray(0, end)) && !head.some(isControl);
}

function inflates(inflate: typeof inflateSync, head: Buffer): boolean {
  try {
    // A start that gives nothing proves nothing, unless it is an empty stream.
    return inflate(head, { finishFlush: constants.Z_SYNC_FLUSH }).length > 0 || inflate(head).length === 0;
  } catch {
    return false;
  }
}
