/** Ten times the data should take ten times as long, in the same memory. */
import { join } from 'node:path';
import { summarise } from './compare.ts';
import { repeatedYear } from './data.ts';
import { clearWork, median, type Timing, timePintail, WORK } from './process.ts';
import { DAILY_MAX, DISTINCT, readingsInput } from './workloads.ts';

export const SCALE_HEADER = ['workload', 'one year', 'ten years', '× time', '× memory'];

export async function scale(rounds: number): Promise<string[][]> {
  const folders = [await repeatedYear(1), await repeatedYear(10)];
  return Object.entries({ aggregate: DAILY_MAX, distinct: DISTINCT }).map(([name, sql]) => {
    const time = (folder: string): Timing => {
      clearWork();
      return timePintail(['sql', sql, ...readingsInput('readings', folder), '--out', join(WORK, 'out')]);
    };
    const [small = [], large = []] = folders.map((folder) => Array.from({ length: rounds }, () => time(folder)));
    const growth = (figure: keyof Timing): string =>
      (median(large.map((timing) => timing[figure])) / median(small.map((timing) => timing[figure]))).toFixed(2);
    return [name, summarise(small), summarise(large), growth('seconds'), growth('peakBytes')];
  });
}
