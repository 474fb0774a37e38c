import type { Chart } from 'pintail';
import { bars } from '../charts.ts';

export const charts: Chart[] = [
  bars({
    title: 'Champion constructors',
    table: 'constructors',
    category: 'constructor',
    labels: { wins: 'Wins in title seasons' },
  }),
  bars({
    title: "Each constructor's worst season",
    table: 'worst_seasons',
    category: 'constructor',
    measures: ['mean_finish', 'mechanical_retirements', 'mean_pit_stop_ms'],
    sort: 'ascending',
  }),
];
