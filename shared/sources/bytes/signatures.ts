import { PintailError } from '../../errors.ts';

export type Compression = 'gzip' | 'zstd' | 'zip';

export const COMPRESSED_EXTENSION = /\.(gz|gzip|zst|zstd|zip)$/i;

/** Each pattern is tried on a file's first bytes, read as Latin-1. */
const UNSUPPORTED: readonly (readonly [string, string])[] = [
  [String.raw`^BZh\d1AY`, 'compressed with bzip2'],
  [String.raw`^\xfd7zXZ`, 'compressed with xz'],
  [String.raw`^\x04"M\x18`, 'compressed with LZ4'],
  [String.raw`^\xff\x06\0\0sNaPpY|^\x82SNAPPY`, 'compressed with Snappy'],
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

export const SIGNATURE_BYTES = 512;

export function compressionOf(head: Buffer): Compression | undefined {
  const start = head.toString('hex', 0, 4);
  if (start.startsWith('1f8b')) return 'gzip';
  if (start === '28b52ffd' || /^5.2a4d18$/.test(start)) return 'zstd';
  return start === '504b0304' || start === '504b0506' ? 'zip' : undefined;
}

export function isParquet(head: Buffer): boolean {
  // A Thrift field header follows the mark, which tells it from a CSV column that is called PAR1.
  return head.toString('latin1', 0, 4) === 'PAR1' && ((head[4] ?? 0) < 0x20 || (head[4] ?? 0) >= 0x80);
}

export function refuseUnsupported(name: string, head: Buffer, asText: boolean): void {
  const start = head.toString('latin1', 0, SIGNATURE_BYTES);
  const found = PATTERNS.find(([pattern, what]) => pattern.test(start) && !(asText && what.includes('XML')));
  if (found) throw unsupported(name, found[1]);
}

export function unsupported(name: string, what: string): PintailError {
  return new PintailError(
    `${name} is ${what}, which is not supported. ` +
      'Pintail reads Parquet, and CSV, JSON, JSON Lines and text that are plain or packed with gzip, zstd or zip.',
  );
}
