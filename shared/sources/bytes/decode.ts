import { isUtf8 } from 'node:buffer';
import { type Chunks, EMPTY, keep } from './chunks.ts';

/** The bytes cannot be what the encoding says. The message shows the text around them. */
export class Undecodable extends Error {}

export interface Encoding {
  readonly name: string;
  /** The length of the byte-order mark. */
  readonly mark: number;
  readonly guessed: boolean;
}

/** Some Node releases decode Windows-1252 as Latin-1, which differs in these 32 characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const HIGH_RUN = /[\x80-\xff]+/g;
/** Unassigned bytes, whole words of accents, or kana: another code page. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|([\x80-\xff])(?!\1)[\xa1-\xff]{3}|[\x82\x83].[\x82\x83]/;

const MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32'],
  ['0000feff', 'utf-32'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

export function canonicalEncoding(label: string): string | undefined {
  const known = label
    .replace(/^utf-?8-?(sig|bom)$/i, 'utf-8')
    .replace(/^utf16/i, 'utf-16')
    .replace(/^latin-/i, 'latin')
    .replace(
      /^cp(932|936|949|950)$/i,
      (_, page: '932') => ({ 932: 'sjis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' })[page],
    );
  try {
    return new TextDecoder(known).encoding;
  } catch {
    return undefined;
  }
}

/** A byte-order mark wins over the option, so that one option can serve a folder of old and new exports. */
export function detectEncoding(head: Buffer, stated: string | undefined): Encoding {
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked)
    return { name: marked[1], mark: marked[0].length / 2, guessed: marked[1] === 'utf-8' && stated !== 'utf-8' };
  if (stated) return { name: stated, mark: 0, guessed: false };
  if (head.length >= 4 && head[0] && !head[1] && head[2] && !head[3])
    return { name: 'utf-16le', mark: 0, guessed: false };
  if (head.length >= 4 && !head[0] && head[1] && !head[2] && head[3])
    return { name: 'utf-16be', mark: 0, guessed: false };
  const whole = head.subarray(0, afterLastAscii(head));
  const runs = isUtf8(whole) ? [] : (whole.toString('latin1').match(HIGH_RUN) ?? []);
  const valid = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1'))).length;
  return { name: valid * 2 < runs.length ? 'windows-1252' : 'utf-8', mark: 0, guessed: true };
}

/** Whether a byte that looks like a line break, a quote or a delimiter always is one. */
export function canBeCut({ name }: Encoding): boolean {
  return /^(utf-8|windows-|iso-8859-|koi8|macintosh|ibm866)/.test(name);
}

/** The same text as UTF-8. */
export async function* decode(chunks: Chunks, encoding: Encoding): AsyncIterable<Buffer> {
  if (encoding.name !== 'utf-8' && encoding.name !== 'windows-1252') {
    const decoder = new TextDecoder(encoding.name, { fatal: true, ignoreBOM: true });
    const step = (chunk?: Buffer): Buffer => {
      try {
        return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
      } catch {
        throw new Undecodable(`is not valid ${encoding.name}`);
      }
    };
    for await (const chunk of chunks) yield step(chunk);
    yield step();
    return;
  }
  let rest = EMPTY;
  for await (const chunk of chunks) {
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    const end = afterLastAscii(bytes);
    rest = keep(bytes.subarray(end));
    if (end > 0) yield repair(bytes.subarray(0, end), encoding);
  }
  if (rest.length > 0) yield repair(rest, encoding);
}

function afterLastAscii(bytes: Buffer): number {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] as number) >= 0x80) end--;
  return end;
}

/** Each run of high bytes is judged alone, so the result does not depend on where chunks and splits begin. */
function repair(bytes: Buffer, { name, guessed }: Encoding): Buffer {
  if (name === 'utf-8' && isUtf8(bytes)) return bytes;
  const text = bytes.toString('latin1');
  const decoded = text.replace(HIGH_RUN, (run, at: number) => {
    const raw = name === 'utf-8' ? Buffer.from(run, 'latin1') : undefined;
    if (raw && isUtf8(raw)) return raw.toString();
    if (guessed ? NOT_WESTERN.test(text.slice(at, at + run.length + 2)) : raw) {
      const near = JSON.stringify(bytes.toString('utf8', Math.max(0, at - 30), at + 10));
      throw new Undecodable(`is ${guessed ? 'neither UTF-8 nor Windows-1252' : 'not valid UTF-8'} near ${near}`);
    }
    return run.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  });
  return Buffer.from(decoded);
}
