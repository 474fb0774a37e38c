import type { Dialect } from '../../../protocol/reader.ts';
import { LF } from '../../bytes/chunks.ts';
import type { Cells } from './header.ts';
import { ESCAPED, type RowScanner } from './scanner.ts';

const SPACE = 0x20;
const TAB = 0x09;
/** Past this many false finds in a chunk, scanning its rows is quicker than searching on. */
const MAX_FINDS = 500;

/** Finds the header again among the rows, where joining files with `cat` leaves it. */
export class RepeatedHeader {
  readonly #cells: Cells;
  readonly #longest: Buffer;
  /** By a name's first byte, a bit for each length that such a name has, modulo 32. */
  readonly #lengths = new Int32Array(256);

  constructor(cells: Cells) {
    this.#cells = cells;
    const names = cells.map((cell) => Buffer.from(cell));
    this.#longest = names.reduce((a, b) => (b.length > a.length ? b : a));
    for (const name of names) this.#lengths[name[0] ?? 0] = (this.#lengths[name[0] ?? 0] ?? 0) | (1 << name.length);
  }

  /** Whether a chunk with no quotes has the header's longest name as a whole field. */
  mayBeIn(bytes: Buffer, { delimiter }: Dialect): boolean {
    const name = this.#longest;
    const edges = [undefined, LF, SPACE, TAB, delimiter.charCodeAt(0)];
    for (let at = bytes.indexOf(name), finds = 0; at >= 0; at = bytes.indexOf(name, at + 1)) {
      if (++finds > MAX_FINDS || (edges.includes(bytes[at - 1]) && edges.includes(bytes[at + name.length])))
        return true;
    }
    return false;
  }

  compare(scanner: RowScanner): 'same' | 'reordered' | undefined {
    const { bytes, starts, ends, kinds } = scanner;
    const cells = this.#cells;
    if (scanner.count < cells.length) return undefined;
    for (let field = 0; field < cells.length; field++) {
      const start = starts[field] as number;
      const length = (ends[field] as number) - start;
      const lengths = this.#lengths[length === 0 ? 0 : (bytes[start] as number)] as number;
      // Escapes change a length, so such a field is left to the comparison below.
      if ((lengths & (1 << length)) === 0 && !((kinds[field] as number) & ESCAPED)) return undefined;
    }
    const row = scanner.texts().slice(0, cells.length);
    if (row.every((cell, field) => cell === cells[field])) return 'same';
    return JSON.stringify(row.sort()) === JSON.stringify(cells.toSorted()) ? 'reordered' : undefined;
  }
}
