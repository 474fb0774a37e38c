import { setTimeout } from 'node:timers/promises';

/** For the faults that the SDK does not retry itself. */
export const MAX_TRIES = 6;

const FIRST_DELAY_MS = 25;

export function backOff(failures: number): Promise<void> {
  return setTimeout(Math.random() * FIRST_DELAY_MS * 2 ** failures);
}
