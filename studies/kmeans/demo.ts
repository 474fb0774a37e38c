import type { Demo } from 'pintail/study';

/** Three synthetic kinds of customer: visits in a year, and the amount spent on each. */
const KINDS = [
  { customers: 1500, visits: 6, basket: 25 },
  { customers: 900, visits: 45, basket: 18 },
  { customers: 400, visits: 14, basket: 120 },
];

function customers(random: () => number): string {
  const near = (usual: number): number => usual * (0.4 + 0.4 * (random() + random() + random()));
  const rows = KINDS.flatMap(({ customers: length, visits, basket }) =>
    Array.from({ length }, () => `${Math.round(near(visits))},${near(basket).toFixed(2)}`),
  );
  return `customer,visits,basket\n${rows.map((row, index) => `${index + 1},${row}\n`).join('')}`;
}

export default {
  files: (random) => ({ 'customers.csv': customers(random) }),
  runs: [
    {
      job: 'kmeans',
      inputs: { points: 'customers.csv' },
      params: { k: 3, features: 'visits,basket' },
      show: 'centers',
    },
  ],
} satisfies Demo;
