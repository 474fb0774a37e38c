import type { Chart } from 'pintail';

export const charts: Chart[] = [
  {
    kind: 'bar',
    title: 'Months won by each year',
    table: 'hottest',
    category: 'year',
    aggregate: 'count',
    sort: 'category',
    labels: { count: 'Months that were the hottest' },
    caption: "A year wins a calendar month with the highest mean of the stations' monthly maxima.",
  },
  {
    kind: 'line',
    title: 'Each month through the years',
    table: 'ranking',
    x: 'year',
    measures: ['mean_max', 'stations'],
    series: 'month',
    selected: ['6', '7', '8'],
    labels: { mean_max: 'Mean monthly maximum (°C)' },
  },
];
