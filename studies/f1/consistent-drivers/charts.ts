import type { Chart } from 'pintail';
import { bars } from '../charts.ts';

export const charts: Chart[] = [
  bars({
    title: 'Most consistent drivers',
    table: 'drivers',
    category: 'driver',
    measures: ['gap_ms', 'laps'],
    sort: 'ascending',
    caption: 'The smaller the gap, the closer a driver stays to their fastest pace.',
  }),
];
