import type { Chart } from 'pintail';
import { bars } from '../f1/charts.ts';

export const charts = (measures: readonly string[]): Chart[] => [
  bars({ title: 'Drivers', table: 'drivers', category: 'driver' }),
  bars({
    title: 'Constructors',
    table: 'constructors',
    category: 'constructor',
    measures: [...measures, 'drivers'],
    caption: "A measure is the mean over the constructor's drivers.",
  }),
];
