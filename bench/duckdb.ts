import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

/** DuckDB as it comes: every core, and all the memory that it wants. */
export async function connect(): Promise<DuckDBConnection> {
  return (await DuckDBInstance.create()).connect();
}
