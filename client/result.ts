import type { RunRecord } from '../shared/protocol/record.ts';
import type { Runtime } from '../shared/runtime.ts';
import { findTable } from './open-table.ts';
import { absoluteUri } from './paths.ts';
import { readChunks } from './rows.ts';
import { checkSave, saveTable } from './save.ts';

/**
 * One row, with values as `--format json` prints them: dates are ISO text, lists are arrays, and structs are objects.
 * No digit is lost: an integer beyond 2^53 is a bigint, and a decimal too long for a number is text.
 */
// biome-ignore lint/suspicious/noExplicitAny: a row's types come from SQL, which the compiler cannot see
export type Row = Record<string, any>;

/** A run that succeeded. Its tables can be read any number of times, and their names left out if there is only one. */
export interface Result {
  /** What the run did: its stages, tables, inputs and modelled cost. */
  readonly record: RunRecord;

  /**
   * A table's rows in order, in bounded memory.
   *
   * @example
   * for await (const row of result.rows('totals')) console.log(row.city, row.total);
   */
  rows<T = Row>(table?: string): AsyncGenerator<T, void>;

  /**
   * All of a table's rows at once.
   *
   * @example
   * const totals = await result.toArray<{ city: string; total: number }>('totals');
   */
  toArray<T = Row>(table?: string): Promise<T[]>;

  /**
   * Writes a table as one file, here or on S3. The ending gives the format: `.csv`, `.json` or `.jsonl`, with or without
   * `.gz`; `.parquet`; `.xlsx`.
   *
   * @example
   * await result.save('totals.xlsx', 'totals');
   */
  save(file: string, table?: string): Promise<void>;
}

export function createResult(runtime: Runtime, record: RunRecord): Result {
  const chunksOf = <T>(table?: string) => readChunks(runtime, findTable(record, table)) as AsyncGenerator<T[]>;
  return {
    record,
    async *rows<T>(table?: string) {
      for await (const chunk of chunksOf<T>(table)) yield* chunk;
    },
    async toArray<T>(table?: string) {
      const rows: T[] = [];
      for await (const chunk of chunksOf<T>(table)) rows.push(...chunk);
      return rows;
    },
    async save(file, table) {
      const uri = absoluteUri(file, 'The file to save');
      await checkSave(
        runtime,
        uri,
        record.inputs.flatMap(({ uris }) => uris),
      );
      await saveTable(runtime, findTable(record, table), uri);
    },
  };
}
