import type { Chart } from 'pintail';
import { bars } from '../f1/charts.ts';

const TOTALS = ['wins', 'titles', 'poles', 'fastest_laps', 'laps_led'];
const measures = [...TOTALS, ...TOTALS.map((total) => `${total}_per_race`), 'races'];

export const charts: Chart[] = [
  bars({ title: 'Drivers', table: 'drivers', category: 'driver', measures }),
  bars({
    title: 'Constructors',
    table: 'constructors',
    category: 'constructor',
    measures: [...measures, 'drivers'],
    caption: "A measure is the mean over the constructor's drivers.",
  }),
];
