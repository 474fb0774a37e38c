import { inspect } from 'node:util';
import { messageOf, PintailError } from '../../errors.ts';

/** A value that cannot cross between SQL and a job's code. */
export class Misfit extends Error {}

/** A value on one line, cut short if it is long. */
export function show(value: unknown): string {
  const text = inspect(value, { breakLength: Infinity, compact: true, maxArrayLength: 10, maxStringLength: 200 });
  return text.length > 2000 ? `${text.slice(0, 2000)}…` : text;
}

/** Whatever a job's code throws, it would throw again, so it becomes an error that is not retried. */
export function blame(job: string, code: string, error: unknown, subject: string): PintailError {
  const kind = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
  const message = typeof error === 'object' && !(error instanceof Error) ? show(error) : messageOf(error);
  return new PintailError(`Job ${job}, ${code}: ${kind}${message}\n  ${subject}`);
}
