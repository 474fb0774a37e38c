import { expect, test } from 'vitest';
import { checkHistory } from './histories.ts';

test('after each of a few changes and faults, an incremental run equals a fresh one', async () => {
  expect((await checkHistory('sql', 1, 4)).reused).toBeGreaterThan(0);
});
