import type { Chart } from 'pintail';
import { bars } from '../charts.ts';

export const charts: Chart[] = [
  bars({
    title: 'Seasons',
    table: 'seasons',
    category: 'year',
    sort: 'category',
    caption:
      'Overtakes are all the positions gained from one lap to the next. Seasons with no lap data have no bar for them.',
  }),
];
