import { CR, LF } from '../../bytes/chunks.ts';
import { ESCAPED, QUOTED, RowScanner } from './scanner.ts';

const [SPACE, QUOTE, HASH, OPEN, CLOSE, BACKSLASH] = Buffer.from(' "#[]\\');

/**
 * Finds the fields of access logs: one record a line, with spaces between fields, which may be in `"quotes"` or
 * `[brackets]`. A client chooses its own user agent, and S3 does not escape it, so no quote is ever an error.
 */
export class LogScanner extends RowScanner {
  override next(): boolean {
    const { bytes, starts, ends, kinds } = this;
    let at = this.position;
    if (at >= bytes.length) return false;
    let lineEnd = at;
    while (bytes[lineEnd] !== LF && bytes[lineEnd] !== CR) lineEnd++;
    let count = 0;
    if (bytes[at] === HASH) at = lineEnd;
    for (; at < lineEnd; at++) {
      let end = bytes[at] === QUOTE ? closingQuote(bytes, at, lineEnd) : closingBracket(bytes, at, lineEnd);
      // A list, such as "h2","http/1.1", keeps its quotes.
      const enclosed = end >= 0 && !isList(bytes, at, end);
      if (end >= 0) end++;
      else for (end = at; end < lineEnd && bytes[end] !== SPACE; ) end++;
      starts[count] = enclosed ? at + 1 : at;
      ends[count] = enclosed ? end - 1 : end;
      kinds[count++] = !enclosed ? 0 : hasBackslash(bytes, at, end) ? QUOTED | ESCAPED : QUOTED;
      at = end;
    }
    this.position = lineEnd + (bytes[lineEnd] === CR && bytes[lineEnd + 1] === LF ? 2 : 1);
    this.count = count;
    this.lines = 1;
    this.canonical = false;
    return true;
  }
}

/**
 * The first quote before a space that leaves the inner quotes paired. Failing that, simply the first before a
 * space, even after a backslash, with which a value may end.
 */
function closingQuote(bytes: Buffer, open: number, lineEnd: number): number {
  let unpaired = -1;
  let inner = 0;
  for (let at = open + 1; at < lineEnd; at++) {
    if (bytes[at] !== QUOTE) continue;
    const endsField = at + 1 === lineEnd || bytes[at + 1] === SPACE;
    const escaped = bytes[at - 1] === BACKSLASH;
    if (endsField && !escaped && inner % 2 === 0) return at;
    if (endsField && unpaired < 0) unpaired = at;
    if (!escaped) inner++;
  }
  return unpaired;
}

/** An address such as `[::1]:80` is not in brackets as a whole. */
function closingBracket(bytes: Buffer, open: number, lineEnd: number): number {
  if (bytes[open] !== OPEN) return -1;
  let at = open;
  while (at < lineEnd && bytes[at] !== CLOSE) at++;
  return at < lineEnd && (at + 1 === lineEnd || bytes[at + 1] === SPACE) ? at : -1;
}

function isList(bytes: Buffer, open: number, close: number): boolean {
  for (let at = open + 1; at + 2 < close; at++) {
    if (bytes[at] === QUOTE) return bytes[at + 1] === 0x2c && bytes[at + 2] === QUOTE;
  }
  return false;
}

function hasBackslash(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === BACKSLASH) return true;
  return false;
}
