import { PintailError } from '../../errors.ts';
import { hadoopCodec, SIGNATURE_BYTES } from './compression.ts';

export const COMPRESSED_EXTENSION = /\.(gz|gzip|zst|zstd|zip|bz2|bzip2|snappy|sz|deflate|zlib)$/i;

/** Each pattern is tried on a file's first bytes, read as Latin-1. */
const UNSUPPORTED: readonly (readonly [string, string])[] = [
  [String.raw`^\xfd7zXZ`, 'compressed with xz'],
  [String.raw`^\x04"M\x18|^\x02!L\x18|^LZ4Block[\x10-\x2f]`, 'compressed with LZ4'],
  [String.raw`^\x89LZO\0`, 'compressed with LZO'],
  [String.raw`^\]\0\0[\0-\xff]\0|^\]\0\0\0[\x01-\x08]`, 'compressed with LZMA'],
  [String.raw`^\x1f\x9d`, 'compressed with Unix compress'],
  [String.raw`^SEQ[\x04-\x06]`, 'a Hadoop SequenceFile'],
  [String.raw`^RCF\x01`, 'a Hive RCFile'],
  [String.raw`^\xe0\x01\0\xea|^\$ion_1_0\s`, 'an Amazon Ion file'],
  [String.raw`^7z\xbc\xaf`, 'a 7-Zip archive'],
  [String.raw`^Rar!\x1a`, 'a RAR archive'],
  [String.raw`^[^]{257}ustar[\0 ]`, 'a tar archive'],
  [String.raw`^Obj\x01`, 'an Avro file'],
  [String.raw`^ORC[\0-\x08\x0b-\x1f]|^ORC\n[\0-\x08]`, 'an ORC file'],
  [String.raw`^ARROW1\0|^FEA1`, 'an Arrow file'],
  [String.raw`^PARE[\0-\x08\x0e-\x1f]`, 'an encrypted Parquet file'],
  [String.raw`^\xd0\xcf\x11\xe0`, 'an Excel workbook (xls)'],
  ['^SQLite format 3', 'a SQLite database'],
  [String.raw`^\x89HDF|^CDF[\x01\x02\x05]`, 'an HDF5 or NetCDF file'],
  ['^%PDF-', 'a PDF document'],
  [String.raw`^\x89PNG|^\xff\xd8\xff|^GIF8[79]a`, 'a picture'],
  [String.raw`^(\xef\xbb\xbf)?\s*<(\?xml|!DOCTYPE|!doctype|html)`, 'an XML or HTML document'],
  ['^version https://git-lfs', 'a Git LFS pointer, not the data itself'],
  [String.raw`^\xff\xfe\0\0|^\0\0\xfe\xff`, 'UTF-32 text'],
];
const PATTERNS = UNSUPPORTED.map(([pattern, what]) => [new RegExp(pattern), what] as const);

export function isParquet(head: Buffer): boolean {
  // A Thrift field header follows the mark, which tells it from a CSV column that is called PAR1.
  return head.toString('latin1', 0, 4) === 'PAR1' && ((head[4] ?? 0) < 0x20 || (head[4] ?? 0) >= 0x80);
}

export function refuseUnsupported(name: string, head: Buffer, asText: boolean): void {
  const start = head.toString('latin1', 0, SIGNATURE_BYTES);
  const found = PATTERNS.find(([pattern, what]) => pattern.test(start) && !(asText && what.includes('XML')));
  if (found) throw unsupported(name, found[1]);
  const codec = hadoopCodec(name, head);
  if (codec) throw unsupported(name, `compressed with Hadoop's ${codec}`);
  // Brotli has no mark, and a tiny file is its text between a few other bytes.
  if (/\.(br|brotli)$/i.test(name) && /[^\t\n\r -\xff]|^[\x80-\xee]/.test(start))
    throw unsupported(name, 'compressed with Brotli');
}

export function unsupported(name: string, what: string): PintailError {
  return new PintailError(
    `${name} is ${what}, which is not supported. ` +
      'Pintail reads Parquet, and CSV, JSON, JSON Lines and text that are plain or compressed with gzip, zstd, bzip2, Snappy, deflate or zip.',
  );
}
