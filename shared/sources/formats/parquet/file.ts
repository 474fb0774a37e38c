import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import pMap from 'p-map';
import { KB, MB } from '../../../bytes.ts';
import { messageOf, PintailError } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import { UNLISTED_VERSION } from '../../../protocol/table.ts';
import { ObjectChanged } from '../../../stores/errors.ts';
import type { ByteRange, Store } from '../../../stores/store.ts';
import { SIGNATURE_BYTES } from '../../bytes/compression.ts';
import { ObjectReader } from '../../bytes/objects.ts';
import { refuseUnsupported } from '../../bytes/signatures.ts';
import type { SourceContext } from '../../source.ts';

type FileReader = Pick<Reader, 'input' | 'options'>;

const MARK = 'PAR1';
/** Ends a file whose footer is encrypted. */
const ENCRYPTED_MARK = 'PARE';
/** Holds most footers, so that one request is enough. */
const TAIL_BYTES = 16 * KB;
/** Fetching a gap this small costs less than another request. */
const GAP_BYTES = 4 * KB;
const REQUEST_BYTES = 16 * MB;
export const REQUESTS_AT_ONCE = 16;

/** A Parquet object at a path that DuckDB can read: itself, or a sparse copy that holds only what was fetched. */
export interface ParquetFile {
  readonly part: Part;
  readonly path: string;
  readonly inPlace: boolean;
  /** A job for each request that it takes to have these ranges. */
  requests(ranges: readonly ByteRange[]): (() => Promise<void>)[];
  /** A file that is read in place has no other guard against being rewritten meanwhile. */
  checkUnchanged(): Promise<void>;
}

export function openFiles(context: SourceContext, reader: FileReader, parts: readonly Part[]): Promise<ParquetFile[]> {
  return pMap(parts, (part) => openFile(context, reader, part), { concurrency: REQUESTS_AT_ONCE });
}

export async function fetchWhole(files: readonly ParquetFile[]): Promise<void> {
  const requests = files.flatMap((file) => file.requests([{ start: 0, end: file.part.size }]));
  await pMap(requests, (request) => request(), { concurrency: REQUESTS_AT_ONCE });
}

/** A table's log may name a file that has since been vacuumed away, or that was never copied. */
async function findUnlisted(store: Store, { options }: FileReader, part: Part): Promise<Part> {
  const found = await store.stat(part.uri, { unsigned: options.unsigned });
  if (!found)
    throw new PintailError(`${part.uri} does not exist, though the version of its table that is being read has it.`);
  if (part.range && found.size !== part.size) throw new ObjectChanged(part.uri);
  return { ...part, ...found };
}

async function openFile({ store, session }: SourceContext, reader: FileReader, named: Part): Promise<ParquetFile> {
  const part = named.version === UNLISTED_VERSION ? await findUnlisted(store, reader, named) : named;
  const object = new ObjectReader(store, reader, part);
  const { uri, size } = part;
  const local = store.localPath(uri);
  let tail = await object.bytes(Math.max(0, size - (local ? 8 : TAIL_BYTES)), size);
  if (tail.toString('latin1', tail.length - 4) === ENCRYPTED_MARK) throw encrypted(uri);
  const footer =
    size >= 12 && tail.toString('latin1', tail.length - 4) === MARK ? tail.readUInt32LE(tail.length - 8) + 8 : size;
  if (footer >= size) throw await notParquet(reader, object);
  if (local)
    return { part, path: local, inPlace: true, requests: () => [], checkUnchanged: () => object.checkUnchanged() };

  if (footer > tail.length) tail = Buffer.concat([await object.bytes(size - footer, size - tail.length), tail]);
  const path = session.path('.parquet');
  const missing = size - tail.length;
  const file = await open(path, 'w');
  try {
    await file.write(MARK, 0);
    await file.write(tail, 0, tail.length, missing);
  } finally {
    await file.close();
  }
  const requests: ParquetFile['requests'] = (ranges) =>
    coalesce(ranges, missing).map(
      (range) => () => pipeline(object.stream(range), createWriteStream(path, { flags: 'r+', start: range.start })),
    );
  return { part, path, inPlace: false, requests, checkUnchanged: async () => {} };
}

function coalesce(ranges: readonly ByteRange[], limit: number): ByteRange[] {
  const joined: { start: number; end: number }[] = [];
  for (const { start, end } of [...ranges].sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end + GAP_BYTES) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  return joined.flatMap(({ start, end }) => {
    const stop = Math.min(end, limit);
    const count = Math.max(0, Math.ceil((stop - start) / REQUEST_BYTES));
    return Array.from({ length: count }, (_, index) => ({
      start: start + index * REQUEST_BYTES,
      end: Math.min(start + (index + 1) * REQUEST_BYTES, stop),
    }));
  });
}

async function notParquet(reader: FileReader, object: ObjectReader): Promise<PintailError> {
  const { uri } = object.part;
  const head = await object.bytes(0, SIGNATURE_BYTES);
  refuseUnsupported(uri, head, false);
  return new PintailError(
    head.toString('latin1', 0, 4) === MARK
      ? `${uri} is truncated or damaged: its Parquet footer is missing.`
      : `${uri} is not Parquet, as input "${reader.input}" is. An input has one format: pick its files with a glob.`,
  );
}

function encrypted(uri: string): PintailError {
  return new PintailError(
    `${uri} is an encrypted Parquet file, which is not supported. Decrypt it with the tool that wrote it.`,
  );
}

export function unreadable({ part, path }: ParquetFile, error: unknown): PintailError {
  // A file may leave its footer readable and encrypt only columns.
  if (/\bis encrypted\b/.test(messageOf(error))) return encrypted(part.uri);
  const cause = messageOf(error).split('\n')[0]?.replaceAll(path, part.uri);
  return new PintailError(`${part.uri} cannot be read as Parquet, and may be damaged: ${cause}`);
}
