/**
 * A fault in the user's data, SQL, job or settings. Trying again cannot cure it, so it is never retried, and its
 * message is shown as it is: name the place, the cause and the way out. Any other error is taken to be transient.
 */
export class PintailError extends Error {
  override readonly name: string = 'PintailError';
}

/** The command or execution input is itself wrong. */
export class UsageError extends PintailError {
  override readonly name: string = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For values that the engine's own invariants guarantee. */
export function required<T>(value: T | undefined | null, what: string): T {
  if (value === undefined || value === null) throw new Error(`Internal error: ${what} is missing.`);
  return value;
}
