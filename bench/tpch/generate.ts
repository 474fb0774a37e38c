/** Writes the tables of tables.sql as Parquet, in a folder each. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { quoteText } from '../../shared/sql/quote.ts';
import { connect } from '../duckdb.ts';

export interface DataSet {
  readonly scale: number;
  /** Deals rows to files at random, so that no file or row group covers a narrow range of keys. */
  readonly scrambled: boolean;
}

/** `count` is of the rows that the table's macro numbers: parts for `partsupp`, orders for `lineitem`. */
function sizesAt(scale: number): Record<string, { count: number; files: number }> {
  const sized = (count: number, minFiles: number, filesPerScale: number) => ({
    count: Math.round(count * scale),
    files: Math.max(minFiles, Math.ceil(filesPerScale * scale)),
  });
  return {
    region: { count: 5, files: 1 },
    nation: { count: 25, files: 1 },
    supplier: sized(10_000, 1, 0.02),
    customer: sized(150_000, 2, 0.2),
    part: sized(200_000, 2, 0.2),
    partsupp: sized(200_000, 2, 0.5),
    orders: sized(1_500_000, 3, 1),
    lineitem: sized(1_500_000, 4, 2),
  };
}

export const TABLES = Object.keys(sizesAt(1));

/** The smallest at which every query is known to find rows. */
export const MIN_SCALE = 0.01;

export async function generate(folder: string, { scale, scrambled }: DataSet): Promise<void> {
  const connection = await connect();
  await connection.run(`SET VARIABLE scale = ${scale}; ${readFileSync('bench/tpch/tables.sql', 'utf8')}`);
  for (const [table, { count, files }] of Object.entries(sizesAt(scale))) {
    mkdirSync(join(folder, table), { recursive: true });
    if (scrambled) await connection.run(`CREATE OR REPLACE TABLE whole AS FROM ${table}(1, ${count + 1})`);
    const firstOf = (file: number): number => 1 + Math.floor((count * file) / files);
    for (let file = 0; file < files; file++) {
      const rows = scrambled
        ? `FROM whole WHERE hash(rowid) % ${files} = ${file} ORDER BY hash(rowid)`
        : `FROM ${table}(${firstOf(file)}, ${firstOf(file + 1)})`;
      const path = join(folder, table, `part-${String(file).padStart(4, '0')}.parquet`);
      await connection.run(`COPY (${rows}) TO ${quoteText(path)} (FORMAT parquet)`);
    }
  }
  connection.closeSync();
}

/** Statements that give one DuckDB process the tables in `folder`. */
export function createViews(folder: string, tables: readonly string[]): string[] {
  return tables.map((table) => `CREATE VIEW ${table} AS FROM ${quoteText(join(folder, table, '*.parquet'))}`);
}
