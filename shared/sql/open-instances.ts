import { DuckDBInstance } from '@duckdb/node-api';

const MAX_RETURNED = 4;

const opened: Promise<DuckDBInstance>[] = [];

/** A DuckDB that nothing has used. */
export function openInstance(): Promise<DuckDBInstance> {
  return opened.shift() ?? create();
}

/** Hands back an instance that is as good as new, for the next session to use. */
export function returnInstance(instance: DuckDBInstance): void {
  if (opened.length < MAX_RETURNED) opened.unshift(Promise.resolve(instance));
  else instance.closeSync();
}

/** Opening one takes about 20 ms on another thread, so a process that knows it will need some can start early. */
export function openAhead(count: number): void {
  for (let index = 0; index < count; index++) {
    // One at a time, so that the first is ready soonest.
    const instance = (opened.at(-1) ?? Promise.resolve()).then(create);
    instance.catch(() => {});
    opened.push(instance);
  }
}

function create(): Promise<DuckDBInstance> {
  return DuckDBInstance.create(':memory:', {
    // Parallelism comes from tasks. On one thread rows keep their order, so a task's output is repeatable.
    threads: '1',
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    allow_community_extensions: 'false',
  });
}
