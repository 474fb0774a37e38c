import { setImmediate as nextTurn } from 'node:timers/promises';
import { pMapIterable } from 'p-map';
import { KB, MB } from '../../bytes.ts';
import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Part } from '../../protocol/source.ts';
import type { Store } from '../../stores/store.ts';
import { readWhole } from '../change.ts';
import { MAX_ROW_BYTES } from '../limits.ts';
import { optionHint } from '../option-hint.ts';
import { afterLines, type Chunks, dropBytes, evenChunks, Lookahead, nextLine } from './chunks.ts';
import { compressionOf } from './compression.ts';
import { canBeCut, decode, detectEncoding, type Encoding, Undecodable } from './decode.ts';
import { ObjectReader } from './objects.ts';
import { isParquet, refuseUnsupported, unsupported } from './signatures.ts';
import { gunzipSmall } from './small-gzip.ts';
import { type Unpacked, unpack } from './unpack.ts';

const HEAD_BYTES = 64 * KB;
const SMALL_OBJECT_BYTES = 2 * MB;
const DOWNLOADS_AT_ONCE = 16;
const SAMPLE_STEP_BYTES = 16 * KB;

/** One text file, or a piece of one, as UTF-8. */
export interface Content {
  readonly name: string;
  readonly part: Part;
  /** The part's place in the list that was opened. */
  readonly index: number;
  readonly encoding: Encoding;
  readonly compressed: boolean;
  /** The start of the file, also for a piece from further on. It is valid until the body is read. */
  readonly head: Buffer;
  readonly headIsAll: boolean;
  /**
   * The bytes below the first `skipLines` lines. A piece runs from one row start to another. `rowStart` picks each
   * from a window that begins on a new line, and neighbouring pieces agree since they see the same window.
   */
  body(skipLines: number, rowStart?: (window: Buffer) => number): Promise<Body>;
}

export interface Body {
  readonly chunks: Chunks;
  /** Where a piece begins in the object, unless it begins with the first row. */
  readonly offset?: number;
  readonly endsFile: boolean;
}

/** Each content is valid until the next is asked for. `sampling` keeps reads short, for a caller that stops early. */
export async function* openContents(
  store: Store,
  reader: Reader,
  parts: readonly Part[],
  sampling = false,
): AsyncIterable<Content> {
  const prepare = async (part: Part, index: number): Promise<[ObjectReader, number, Buffer | undefined]> => {
    const object = new ObjectReader(store, reader, part);
    const small = !part.range && part.size <= (sampling ? HEAD_BYTES : SMALL_OBJECT_BYTES);
    return [object, index, small ? await object.bytes(0, part.size) : undefined];
  };
  const filesOf = (object: ObjectReader, loaded: Buffer | undefined): Iterable<Unpacked> | AsyncIterable<Unpacked> => {
    const { uri: name, size, range } = object.part;
    if (range) return [{ name, chunks: object.streamLazily({ start: 0, end: size }), compressed: false }];
    const content = loaded && gunzipSmall(loaded);
    return content ? [{ name, chunks: [content], compressed: true }] : unpack(object, loaded, sampling);
  };
  for await (const [object, index, loaded] of pMapIterable(parts, prepare, { concurrency: DOWNLOADS_AT_ONCE })) {
    // Local reads never wait, so other tasks would not otherwise get a turn.
    if (index % DOWNLOADS_AT_ONCE === DOWNLOADS_AT_ONCE - 1) await nextTurn();
    for await (const file of filesOf(object, loaded)) {
      const raw = new Lookahead(file.chunks);
      try {
        yield { ...(await open(reader, object, file, raw, sampling)), part: object.part, index };
      } finally {
        await raw.close();
      }
    }
  }
}

async function open(
  reader: Reader,
  object: ObjectReader,
  { name, compressed }: Unpacked,
  raw: Lookahead,
  sampling: boolean,
): Promise<Omit<Content, 'part' | 'index'>> {
  const { range, size, uri } = object.part;
  const start = await raw.peek(HEAD_BYTES);
  const encoding = detectEncoding(start, reader.options.encoding);
  if (range && (compressionOf(uri, start) || !canBeCut(encoding))) throw readWhole(reader, uri, 'it is not plain text');
  refuseBinary(reader, name, start, encoding, compressed);

  async function* asUtf8(chunks: Chunks): AsyncIterable<Buffer> {
    try {
      yield* decode(chunks, encoding);
    } catch (error) {
      if (!(error instanceof Undecodable)) throw error;
      const hint = optionHint(reader, 'encoding', 'windows-1251');
      throw new PintailError(
        `${name} ${error.message}. Name its encoding, as in ${hint} (or gbk, shift_jis, euc-kr, windows-1252).`,
      );
    }
  }

  const text = new Lookahead(asUtf8(encoding.mark > 0 ? dropBytes(raw, encoding.mark) : raw));
  const [head, headIsAll] = await readHead(text, reader.options.skip ?? 0);
  const body: Content['body'] = async (skipLines, rowStart = () => 0) => {
    if (!range) {
      const chunks = skipLines > 0 ? dropBytes(text, afterLines(head, skipLines)) : text;
      return { chunks: sampling ? evenChunks(chunks, SAMPLE_STEP_BYTES) : chunks, endsFile: true };
    }
    // Decoding never shortens these encodings, so the stored lines end within the same number of bytes.
    const above = afterLines(head, skipLines) + encoding.mark + 1;
    const stored = above <= start.length ? start : await object.bytes(0, above);
    const first = Math.max(afterLines(stored, skipLines), encoding.mark);
    const boundary = async (offset: number): Promise<number> =>
      offset <= first ? first : offset >= size ? size : findBoundary(object, offset, rowStart);
    const [from, to] = await Promise.all([boundary(range.start), boundary(range.end)]);
    if (from > to) throw readWhole(reader, uri, 'its rows could not be told apart at a cut');
    const chunks = asUtf8(object.stream({ start: from, end: to }));
    return { chunks, offset: from > first ? from : undefined, endsFile: to === size };
  };
  return { name, encoding, compressed, head, headIsAll, body };
}

/** Enough of the start to hold any preamble, the header and some rows. */
async function readHead(text: Lookahead, skip: number): Promise<[head: Buffer, all: boolean]> {
  for (let size = HEAD_BYTES; ; size *= 4) {
    const head = await text.peek(size);
    if (head.length < size) return [head, true];
    if (size >= MAX_ROW_BYTES || /^\s*\[\s*\{/.test(head.toString('latin1', 0, 64))) return [head, false];
    let lines = -skip;
    for (let at = 0, next = nextLine(head, 0); next > 0 && lines < 8; at = next, next = nextLine(head, at)) {
      if (lines < 0 || (head[at] !== 0x23 && next - at > 2)) lines++;
    }
    if (lines >= (size < MB ? 8 : 2)) return [head, false];
  }
}

async function findBoundary(
  object: ObjectReader,
  offset: number,
  rowStart: (window: Buffer) => number,
): Promise<number> {
  for (let size = HEAD_BYTES; ; size *= 4) {
    const window = await object.bytes(offset - 1, offset - 1 + size);
    const line = nextLine(window, 0);
    if (line >= 0) return offset - 1 + line + rowStart(window.subarray(line));
    // The piece in which so long a line begins will refuse it.
    if (window.length < size || size > MAX_ROW_BYTES) return object.part.size;
  }
}

function refuseBinary(reader: Reader, name: string, start: Buffer, encoding: Encoding, compressed: boolean): void {
  refuseUnsupported(name, start, reader.format === 'text');
  if (compressed && (isParquet(start) || compressionOf('', start)))
    throw unsupported(name, 'Parquet or an archive that is compressed again');
  if (isParquet(start)) {
    throw new PintailError(
      `${name} is Parquet, but input "${reader.input}" is read as ${reader.format}. An input has one format: pick its files with a glob.`,
    );
  }
  if (encoding.name.startsWith('utf-16') || reader.options.format) return;
  const sample = start.subarray(0, KB);
  const kinds = new Set<number>();
  if (sample.includes(0)) for (const byte of sample) if (byte < 0x20) kinds.add(byte);
  // Text has tabs, line breaks and now and then a NUL or an escape.
  if (kinds.size > 6) throw unsupported(name, 'binary data of an unknown format');
}
