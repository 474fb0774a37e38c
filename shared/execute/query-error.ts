import { formatBytes } from '../bytes.ts';
import { messageOf, PintailError } from '../errors.ts';
import type { Limits } from '../limits.ts';
import type { Stage } from '../protocol/stage.ts';

const WAYS_OUT = 'Use a smaller --split-size or more --partitions';

/** The task is too large. The user hears of it only if the task cannot be divided. */
export class LimitReached extends PintailError {}

export function doesNotFit({ name }: Stage, { memoryBytes, diskBytes }: Limits): LimitReached {
  return new LimitReached(
    `Stage "${name}" does not fit in a task's ${formatBytes(memoryBytes)} of memory and ${formatBytes(diskBytes)} of disk. ` +
      `${WAYS_OUT}, or give tasks more: a lower --concurrency on this machine, \`memory\` and \`disk\` on a stack.`,
  );
}

export function takesTooLong({ name }: Stage): LimitReached {
  return new LimitReached(`Stage "${name}" does not finish within a task's time limit. ${WAYS_OUT}.`);
}

/** The error of a job's own code, which DuckDB wraps if it called that code. */
export function codeError(error: unknown): PintailError | undefined {
  if (error instanceof PintailError) return error;
  const message = /^Invalid Input Error: (Job \S+, function [\s\S]*)/.exec(messageOf(error))?.[1];
  return message === undefined ? undefined : new PintailError(message);
}

export function isAboutValue(error: unknown): boolean {
  return /^(Conversion|Invalid Input) Error/.test(messageOf(error));
}

/** Sorts DuckDB's failures into those that another attempt may cure and those that the user must hear of. */
export function queryError(error: unknown, stage: Stage, limits: Limits, remarks: readonly string[]): unknown {
  // The excerpt is of generated SQL, and the suffixes are Pintail's: neither helps the user.
  const message = messageOf(error)
    .replace(/\n+LINE \d+:[\s\S]*$/, '')
    .replace(/(\w)#\d+/g, '$1');
  if (/^Out of Memory|[Nn]o space left/.test(message)) return doesNotFit(stage, limits);
  const isTransient = !/^[A-Za-z ]+ Error: /.test(message) || /^(IO|INTERRUPT|Interrupt) Error/.test(message);
  return isTransient ? error : new PintailError([`Stage "${stage.name}": ${message}`, ...remarks].join('\n'));
}

/** DuckDB 1.5 joins a few rows, as a task's share may be, by a nested loop. That cannot compare intervals in a semi, anti or mark join. */
export function needsMergeJoin(error: unknown): boolean {
  return messageOf(error).includes('Unimplemented type for mark join');
}
