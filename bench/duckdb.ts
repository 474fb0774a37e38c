import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { FOLDER } from './settings.ts';

/** DuckDB as it comes: every core, and all the memory that it wants. */
export async function connect(): Promise<DuckDBConnection> {
  return (await DuckDBInstance.create(':memory:', { temp_directory: join(FOLDER, 'spill') })).connect();
}
