/**
 * Instances whose session has ended and left nothing in them. Opening a DuckDB takes 20 ms, and closing one hands all
 * of the process's free memory back to the system, for the next task to fault in again. Together that is half of a
 * small task's time. So while memory is plentiful they stay open, to be used again or closed in batches.
 */
import type { DuckDBInstance } from '@duckdb/node-api';
import type { Limits } from '../limits.ts';

/** Each holds about 6 MB, so with more a long run would peak well above a short one. */
const MAX_IDLE = 4;
/** Longer than Step Functions takes to hand a function its next task. */
const IDLE_MS = 2000;
/** What the process holds on to must leave room for the next task to use all of its own share. */
const SHARE_OF_MEMORY = 0.25;

export interface Instance {
  readonly duckdb: DuckDBInstance;
  /** It spills here, and once sealed can write nowhere else. The folder exists only during a session. */
  readonly folder: string;
  /** Its settings, if another session that wants just those may use it. */
  readonly settings?: string;
}

const idle: Instance[] = [];
let timer: NodeJS.Timeout | undefined;

export function takeIdle(settings: string): Instance | undefined {
  const index = idle.findLastIndex((instance) => instance.settings === settings);
  return index < 0 ? undefined : idle.splice(index, 1)[0];
}

/** `holdsNothing`: no rows or functions, which an open instance would keep alive. */
export function release(instance: Instance, holdsNothing: boolean, limits: Limits): void {
  if (holdsNothing) idle.push(instance);
  else instance.duckdb.closeSync();
  clearTimeout(timer);
  if (idle.length >= MAX_IDLE || process.memoryUsage.rss() > limits.memoryBytes * SHARE_OF_MEMORY) closeAll();
  else timer = setTimeout(closeAll, IDLE_MS).unref();
}

function closeAll(): void {
  for (const { duckdb } of idle.splice(0)) duckdb.closeSync();
}
