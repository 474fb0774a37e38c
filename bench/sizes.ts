/** What the default split size rests on. A reducer's share is as large as a split, so this varies both. */
import { join } from 'node:path';
import { summarise } from './compare.ts';
import { dataFile } from './data.ts';
import { clearWork, timePintail, WORK } from './process.ts';
import { DAILY_MAX, readingsInput, WINDOW } from './workloads.ts';

export async function sizes(): Promise<string[][]> {
  const input = readingsInput('readings', await dataFile('year.csv'));
  const time = (sql: string, size: string): string => {
    clearWork();
    return summarise([timePintail(['sql', sql, ...input, '--split-size', size, '--out', join(WORK, 'out')])]);
  };
  const rows = ['16MB', '64MB', '128MB', '256MB'].map((size) => [size, time(DAILY_MAX, size), time(WINDOW, size)]);
  return [['split size', 'aggregate', 'window'], ...rows];
}
