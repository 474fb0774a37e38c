import { expect, test } from 'vitest';
import { checkHistory, KINDS } from './histories.ts';
import { range } from './support.ts';

const SEEDS = range(Number(process.env.PINTAIL_SEEDS ?? 1)).map((index) => index + 2);

test.each(KINDS.flatMap((kind, index) => SEEDS.map((seed) => [kind, 10 * seed + index])))(
  'after each change and fault, an incremental run equals a fresh one: %s, seed %i',
  async (kind, seed) => {
    expect((await checkHistory(kind, seed, 12)).reused).toBeGreaterThan(0);
  },
);
