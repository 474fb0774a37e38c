/** Lines whose fields are the groups of a regular expression, as with Hive's RegexSerDe. */
import { UsageError } from '../../../errors.ts';
import type { Dialect, Layout, Reader } from '../../../protocol/reader.ts';
import { CR, LF } from '../../bytes/chunks.ts';
import { headerKey, positionName, uniqueNames } from '../../schema/names.ts';
import { WHOLE_LINES } from './dialect.ts';
import { RowScanner } from './scanner.ts';

/** An opening bracket that captures, with its name if it has one. Escapes and classes are matched only to be passed over. */
const GROUP = /\\.|\[(?:\\.|[^\]\\])*\]|(\()(?:\?<([^=!>][^>]*)>|(?!\?))/gs;

export function patternLayout({ input, options }: Reader, pattern: string): Layout {
  const { columns, comment = '', header, skip = 0 } = options;
  const groups = [...pattern.matchAll(GROUP)].filter(([, bracket]) => bracket).map(([, , name]) => name);
  if (groups.length === 0 || (columns && columns.length !== groups.length)) {
    const wanted = columns ? `each of its ${columns.length} columns` : 'each column';
    throw new UsageError(
      `The pattern of input "${input}" needs a group in brackets for ${wanted}, and has ${groups.length}.`,
    );
  }
  const names = groups.map((name, index) => columns?.[index]?.name ?? name ?? positionName(index, groups.length));
  const skipLines = skip + Number(header === true);
  const dialect = { ...WHOLE_LINES, comment, log: true, pattern };
  return {
    dialect,
    header: false,
    preamble: skipLines,
    skipLines,
    names: uniqueNames(names, headerKey),
    standard: 'pattern',
  };
}

/** A line that does not match is one field, and `misquoted`. */
export class PatternScanner extends RowScanner {
  readonly #pattern: RegExp;
  readonly #comment: string;

  constructor(dialect: Dialect) {
    super(dialect);
    this.#pattern = new RegExp(`^(?:${dialect.pattern})$`, 'ds');
    this.#comment = dialect.comment;
  }

  override next(): boolean {
    const { bytes, starts, ends, kinds, position: start } = this;
    if (start >= bytes.length) return false;
    let end = start;
    while (bytes[end] !== LF && bytes[end] !== CR) end++;
    const line = bytes.toString('utf8', start, end);
    const isBlank = line === '' || line[0] === this.#comment;
    const groups = isBlank ? [] : this.#pattern.exec(line)?.indices?.slice(1);
    const isAscii = line.length === end - start;
    const byteAt = (index: number): number => start + (isAscii ? index : Buffer.byteLength(line.slice(0, index)));
    this.count = 0;
    for (const group of groups ?? [[0, line.length]]) {
      // A group that took no part in the match is empty.
      const [from = 0, to = 0] = group ?? [];
      starts[this.count] = byteAt(from);
      ends[this.count] = byteAt(to);
      kinds[this.count++] = 0;
    }
    this.position = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    this.misquoted = groups === undefined;
    this.lines = 1;
    this.canonical = false;
    return true;
  }
}
