/**
 * Pairs pass between DuckDB and a job's code as lines of `key<tab>value`. JSON holds neither a tab nor a line break.
 * A file is used because `reduce` reads its values synchronously, and DuckDB's results can only be awaited.
 */
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { MB } from '../../bytes.ts';
import { quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';

const BLOCK = MB / 4;

export class PairWriter {
  readonly #path: string;
  #pending = '';
  #longest = 0;
  /** Kept for `finish`, since a disk error thrown by `add` would be reported as an error in the job's `map`. */
  #failure: unknown;

  constructor(path: string) {
    this.#path = path;
  }

  add(key: string, value: string): void {
    this.#pending += `${key}\t${value}\n`;
    this.#longest = Math.max(this.#longest, key.length + value.length);
    if (this.#pending.length >= BLOCK) this.#flush();
  }

  /** A query for all that was added, in order. */
  finish(): string {
    this.#flush();
    if (this.#failure) throw this.#failure;
    const lineBytes = Math.max(3 * this.#longest + 16, MB);
    return `
      FROM read_csv(${quoteText(this.#path)}, columns = { key: 'VARCHAR', value: 'VARCHAR' }, auto_detect = false,
        delim = '\t', quote = '', escape = '', header = false, hive_partitioning = false,
        max_line_size = ${lineBytes}, buffer_size = ${2 * lineBytes})`;
  }

  #flush(): void {
    try {
      if (!this.#failure) writeFileSync(this.#path, this.#pending, { flag: 'a' });
    } catch (error) {
      this.#failure = error;
    }
    this.#pending = '';
  }
}

/** Writes the pairs sorted by key. The values of one key keep the order in which `sql` gives them. */
export async function sortPairs(session: Session, sql: string, path: string): Promise<void> {
  // The pairs go into a table first, which can spill. A sort straight from Parquet can leave the reader without memory.
  await session.run(`
    CREATE TABLE unsorted AS ${sql};
    COPY (SELECT key, value FROM unsorted ORDER BY key, rowid)
    TO ${quoteText(path)} (FORMAT csv, delim '\t', quote '', escape '', header false, new_line '\n');
    DROP TABLE unsorted`);
}

export function* readPairs(path: string): Generator<readonly [key: string, value: string], undefined> {
  const file = openSync(path, 'r');
  try {
    const block = Buffer.allocUnsafe(BLOCK);
    const decoder = new StringDecoder();
    let partialLine = '';
    for (let size = readSync(file, block); size > 0; size = readSync(file, block)) {
      const lines = decoder.write(block.subarray(0, size)).split('\n');
      lines[0] = partialLine + lines[0];
      partialLine = lines.pop() ?? '';
      for (const line of lines) {
        const tab = line.indexOf('\t');
        yield [line.slice(0, tab), line.slice(tab + 1)];
      }
    }
  } finally {
    closeSync(file);
  }
}
