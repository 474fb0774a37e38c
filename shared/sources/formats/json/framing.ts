import { KB } from '../../../bytes.ts';
import type { Reader } from '../../../protocol/reader.ts';
import { afterLines, nextLine } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import { type FileFraming, RecordScanner, SEPARATOR } from './scanner.ts';

export function looksLikeJson(head: Buffer): boolean {
  return /^\s*(\[\s*)?\{\s*("([^"\\]|\\.)*"\s*:|\})|^\s*\[\s*\]\s*$/.test(head.toString('latin1', 0, 4 * KB));
}

/** Undefined for a file of nothing but white space. */
export function framingOf({ options }: Reader, content: Content): FileFraming | undefined {
  const head = content.head.subarray(afterLines(content.head, options.skip ?? 0));
  const start = head.findIndex((byte) => byte > 0x20);
  if (start < 0) return content.headIsAll ? undefined : 'values';
  if (head[start] === 0x5b) return 'array';
  if (options.format === 'jsonl') return 'lines';
  // Firehose joins whatever it is given, so indented records may follow ones of a line.
  if (['{\n ', '{\n\t', '{\r\n ', '{\r\n\t'].some((opening) => head.includes(opening))) return 'values';
  // The first line may be the damaged one. An indented file has no line that is a whole object at the margin.
  for (let at = start, tried = 0; at >= 0 && tried < 3; tried++) {
    const end = nextLine(head, at);
    if (head[at] === 0x7b && parse(head.toString('utf8', at, end < 0 ? head.length : end))) return 'lines';
    if (/^\s*\{\s*$|[[,:]\s*$/.test(head.toString('latin1', at, Math.max(at, end)))) break;
    at = end;
  }
  return 'values';
}

/** The keys of a file's first record, if it is short. */
export function firstKeys(content: Content, framing: FileFraming): string[] {
  try {
    const records = new RecordScanner(framing, 0).push(content.head.subarray(0, 2 * KB)).toString();
    return Object.keys(parse(records.split('\n', 1)[0]?.split(String.fromCharCode(SEPARATOR))[2] ?? '') ?? {});
  } catch {
    // Reading the file will meet the same fault, and report its line.
    return [];
  }
}

function parse(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
