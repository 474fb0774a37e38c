import { formatBytes } from '../bytes.ts';
import { messageOf, PintailError } from '../errors.ts';
import type { Stage } from '../plan/stage.ts';
import type { Limits } from '../runtime.ts';

/** The error of a job's own code, which DuckDB wraps if it called that code. */
export function codeError(error: unknown): PintailError | undefined {
  if (error instanceof PintailError) return error;
  const message = /^Invalid Input Error: (Job \S+, function [\s\S]*)/.exec(messageOf(error))?.[1];
  return message === undefined ? undefined : new PintailError(message);
}

/** Sorts DuckDB's failures into those that another attempt may cure and those that the user must hear of. */
export function queryError(error: unknown, stage: Stage, limits: Limits): unknown {
  // The excerpt is of generated SQL, and the suffixes are Pintail's: neither helps the user.
  const message = messageOf(error)
    .replace(/\n+LINE \d+:[\s\S]*$/, '')
    .replace(/(\w)#\d+/g, '$1');
  if (/^Out of Memory|[Nn]o space left/.test(message)) {
    return new PintailError(
      `Stage "${stage.name}" does not fit in a task's ${formatBytes(limits.memoryBytes)} of memory and ` +
        `${formatBytes(limits.diskBytes)} of disk. Use a smaller --split-size or more --partitions, or give tasks more.`,
    );
  }
  const isPassing = !/^[A-Za-z ]+ Error: /.test(message) || /^(IO|INTERRUPT|Interrupt) Error/.test(message);
  return isPassing ? error : new PintailError(`Stage "${stage.name}": ${message}`);
}
