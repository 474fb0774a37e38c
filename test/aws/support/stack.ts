import { randomUUID } from 'node:crypto';
import { DuckDBInstance } from '@duckdb/node-api';
import pMap from 'p-map';
import { expect, inject, vi } from 'vitest';
import { createExecutions } from '../../../shared/aws/executions.ts';
import { createStore } from '../../../shared/stores/create-store.ts';
import { listAll, readBytes } from '../../../shared/stores/objects.ts';
import { tempFolder } from '../../support/folders.ts';

/** The stack that all the files of test/aws share: `{ stage, bucket, home, stateMachineArn }`. */
export const stack = inject('stack');

export const store = createStore();

export const executions = createExecutions(stack.stateMachineArn);

export const eventually = (check) => vi.waitFor(check, { timeout: 540_000, interval: 1000 });

export const readText = async (key) => (await readBytes(store, `${stack.home}/${key}`)).toString();

/** Puts `{ name: content }` or `{ name: { file } }` in a folder of the bucket, and gives that folder's URI. */
export async function upload(folder, files) {
  const write = ([name, body]) => store.write(`${stack.home}/${folder}/${name}`, body);
  await pMap(Object.entries(files), write, { concurrency: 8 });
  return `${stack.home}/${folder}`;
}

/** A plain StartExecution. Gives `{ name, error }` once it ends. */
export async function execute(input) {
  const name = randomUUID();
  await executions.start(name, input);
  await eventually(async () => expect((await executions.describe(name)).running).toBe(false));
  return { name, error: (await executions.describe(name)).error };
}

/** Queries a published Parquet table, as `t`, with a DuckDB of its own. */
export async function queryTable(uri, sql = 'FROM t ORDER BY ALL') {
  const folder = tempFolder();
  for (const object of await listAll(store, uri)) await store.copy(object.uri, folder + object.uri.slice(uri.length));
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`CREATE VIEW t AS FROM '${folder}/**/*.parquet'`);
  return (await connection.runAndReadAll(sql)).getRowObjectsJson();
}
