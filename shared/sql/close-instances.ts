import type { DuckDBInstance } from '@duckdb/node-api';
import type { Limits } from '../runtime.ts';

/** Each holds about 6 MB, so with more a long run would peak well above a short one. */
const MAX_WAITING = 4;
const IDLE_MS = 500;
/** What the process holds on to must leave room for the next task to use all of its own share. */
const SHARE_OF_MEMORY = 0.25;

const waiting: DuckDBInstance[] = [];
let open = 0;
let idle: NodeJS.Timeout | undefined;

/**
 * Closing a DuckDB hands all of the process's free memory back to the system, and the next task then spends a tenth
 * of its time faulting it in again. So while memory is plentiful, instances that hold nothing are closed in batches.
 * Call this when a session opens, and its result when the session has ended.
 */
export function closingLater(limits: Limits): (instance: DuckDBInstance | undefined, holdsNothing: boolean) => void {
  open++;
  clearTimeout(idle);
  return (instance, holdsNothing) => {
    open--;
    if (instance && holdsNothing) waiting.push(instance);
    else instance?.closeSync();
    if (waiting.length >= MAX_WAITING || process.memoryUsage.rss() > limits.memoryBytes * SHARE_OF_MEMORY) closeAll();
    else if (open === 0) idle = setTimeout(closeAll, IDLE_MS).unref();
  };
}

function closeAll(): void {
  for (const instance of waiting.splice(0)) instance.closeSync();
}
