import type { Chart } from 'pintail';

export const charts: Chart[] = [
  {
    kind: 'map',
    title: 'Heat waves by province',
    table: 'by_province',
    atlas: 'es-provinces',
    region: 'province',
    selector: 'year',
    zeroWhenAbsent: ['waves'],
    labels: {
      waves: 'Heat waves',
      mean_days: 'Mean length (days)',
      mean_tmax: 'Mean daily maximum (°C)',
      max_tmax: 'Highest daily maximum (°C)',
      min_tmax: 'Lowest daily maximum (°C)',
    },
    caption: 'Each station counts its own waves. All years share one colour scale.',
  },
  {
    kind: 'bar',
    title: 'Heat waves by year',
    table: 'by_year',
    category: 'year',
    sort: 'category',
    labels: { waves: 'Heat waves' },
  },
];
