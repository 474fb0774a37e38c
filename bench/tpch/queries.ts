/** `q01` to `q22` are TPC-H's, with its validation parameters. `w01` to `w12` are other warehouse queries on its tables. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { TABLES } from './generate.ts';

const FOLDER = 'bench/tpch/queries';

export interface Query {
  readonly name: string;
  readonly sql: string;
  readonly tables: readonly string[];
}

export function readQueries(scale: number): Query[] {
  return readdirSync(FOLDER)
    .sort()
    .map((file) => {
      // The command would take a leading `--` comment for a flag.
      const text = readFileSync(join(FOLDER, file), 'utf8').replace(/^--.*\n/gm, '');
      const sql = text.replaceAll('$scale', String(scale)).trim();
      const words = new Set(sql.split(/\W+/));
      return { name: basename(file, '.sql'), sql, tables: TABLES.filter((table) => words.has(table)) };
    });
}
