import type { Chart } from 'pintail';

export const charts: Chart[] = [
  {
    kind: 'line',
    title: 'Daily maximum by country',
    table: 'daily_max',
    x: 'date',
    series: 'country',
    // A country goes by its code when the run has no list of names.
    selected: ['Spain', 'Australia', 'Canada', 'Norway', 'SP', 'AS', 'CA', 'NO'],
    labels: { tmax: 'Daily maximum (°C)' },
    caption: "The highest reading of any of the country's stations.",
  },
];
