import type { Chart } from 'pintail';
import { bars, constructorMeans } from '../charts.ts';

const TOTALS = ['wins', 'titles', 'poles', 'fastest_laps', 'laps_led'];
const measures = [...TOTALS, ...TOTALS.map((total) => `${total}_per_race`), 'races'];

export const charts: Chart[] = [
  bars({ title: 'Drivers', table: 'drivers', category: 'driver', measures }),
  constructorMeans(measures),
];
