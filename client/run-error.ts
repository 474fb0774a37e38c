import { PintailError, UsageError } from '../shared/errors.ts';
import type { RunRecord } from '../shared/protocol/record.ts';

/**
 * A run that failed or was cancelled. The message names the place, the cause and the way out.
 *
 * @example
 * try {
 *   await sql('SELECT amount::INTEGER FROM t', { inputs: { t: 'sales.csv' } });
 * } catch (error) {
 *   if (error instanceof RunError) console.error(error.message, error.record.id);
 * }
 */
export class RunError extends PintailError {
  override readonly name: string = 'RunError';
  /** Named `UsageError` when the request itself was wrong, and otherwise `PintailError`. */
  declare readonly cause: Error;
  /** The run as far as it got. */
  declare readonly record: RunRecord;

  constructor(record: RunRecord) {
    const cause = failureOf(record);
    super(cause.message, { cause });
    // Not enumerable, or an uncaught error would print the whole record.
    Object.defineProperty(this, 'record', { value: record });
  }
}

/** The error of a run that did not succeed. */
export function failureOf({ id, status, error }: RunRecord): PintailError {
  if (status === 'cancelled' || !error) return new PintailError(`Run ${id} was ${status}.`);
  return error.name === 'UsageError' ? new UsageError(error.message) : new PintailError(error.message);
}
