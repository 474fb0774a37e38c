import type { Chart } from 'pintail';
import { bars } from '../charts.ts';

export const charts: Chart[] = [
  bars({
    title: 'Pairs of driver and constructor',
    table: 'driver_teams',
    category: 'year',
    aggregate: 'count',
    sort: 'category',
    labels: { count: 'Pairs' },
  }),
];
