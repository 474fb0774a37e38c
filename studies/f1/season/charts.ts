import type { Chart } from 'pintail';
import { bars, constructorMeans } from '../charts.ts';

export const charts = (measures: readonly string[]): Chart[] => [
  bars({ title: 'Drivers', table: 'drivers', category: 'driver' }),
  constructorMeans(measures),
];
