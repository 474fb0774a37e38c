import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { GB } from '../../shared/bytes.ts';
import { parseRequest } from '../../shared/job/request.ts';
import { stageOutput } from '../../shared/outputs/stage.ts';
import { outputTarget } from '../../shared/outputs/targets.ts';
import { withSession } from '../../shared/sql/session.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';

export function createRuntime(store = new FolderStore()) {
  const home = tempFolder();
  return { store, home, tempFolder: join(home, 'temp'), limits: { memoryBytes: GB, diskBytes: GB }, concurrency: 1 };
}

/** Stages each query as one task's rows of the table `t`. */
export function stageTable(runtime, queries, request, name = 't') {
  return withSession(runtime, async (session) => {
    await session.seal();
    const columns = await session.describe(queries[0]);
    const target = outputTarget(parseRequest({ sql: '-', ...request }), name, columns, {});
    const table = { name, columns, target, rows: 0, files: [] };
    for (const sql of queries) {
      const [{ rows }] = await session.rows(`SELECT count(*)::INT AS rows FROM (${sql})`);
      if (rows === 0) continue;
      const folder = join(runtime.home, 'scratch', randomUUID());
      table.rows += rows;
      table.files.push(...(await stageOutput({ store: runtime.store, session }, { sql, columns }, target, folder)));
    }
    return table;
  });
}

export const runAt = (second) => ({ id: `run-${second}`, startedAt: new Date(1.7e12 + second * 1000).toISOString() });

export function filesIn(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();
}

/** What Hive, Spark and Athena would read. */
export const dataFiles = (folder) => filesIn(folder).filter((path) => !/(^|\/)[._]/.test(path));

export const textOf = (folder) => dataFiles(folder).map((path) => readFileSync(join(folder, path), 'utf8'));

/** Reads with a DuckDB of its own. */
export async function query(sql) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  try {
    return (await (await instance.connect()).runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    instance.closeSync();
  }
}
