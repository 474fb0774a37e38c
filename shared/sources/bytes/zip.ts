import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { PintailError } from '../../errors.ts';
import type { ByteRange } from '../../stores/store.ts';
import { isData } from '../listing/names.ts';
import { type Chunks, keepAll } from './chunks.ts';
import { damaged } from './decompress.ts';
import { unsupported } from './signatures.ts';

const OFFICE_PARTS = ['[Content_Types].xml', 'META-INF/manifest.xml'];

/** The data files in a zip archive, in its own order. Only the ranges that are needed are read. */
export async function* unzip(
  uri: string,
  size: number,
  read: (range: ByteRange) => Chunks,
): AsyncIterable<{ readonly member: string; readonly chunks: Chunks }> {
  let storeError: unknown;
  const blame = (error: unknown): unknown =>
    storeError ?? (error instanceof PintailError ? error : damaged(uri, 'zip', error));

  async function* readRange(range: ByteRange): AsyncIterable<Buffer> {
    try {
      yield* keepAll(read(range));
    } catch (error) {
      storeError = error;
      throw error;
    }
  }

  class RangeReader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(readRange({ start, end }), { objectMode: false });
    }
  }

  async function* unpack(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncIterable<Buffer> {
    try {
      if (entry.isEncrypted()) throw unsupported(uri, 'a zip archive with a password');
      let checksum = 0;
      for await (const chunk of await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error(`${entry.fileName} has the wrong checksum`);
    } catch (error) {
      throw blame(error);
    }
  }

  const entries: yauzl.Entry[] = [];
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    yauzl.fromRandomAccessReader(new RangeReader(), size, { autoClose: false }, (error, opened) => {
      if (error) return reject(error);
      opened.on('entry', (entry) => entries.push(entry));
      opened.on('error', reject).on('end', () => resolve(opened));
    });
  }).catch((error) => Promise.reject(blame(error)));

  if (entries.some(({ fileName }) => OFFICE_PARTS.includes(fileName))) {
    throw unsupported(uri, 'a spreadsheet or office document (xlsx, ods)');
  }
  for (const entry of entries) {
    if (isData(entry.fileName)) yield { member: entry.fileName, chunks: unpack(zip, entry) };
  }
}
