import { MEASURES, type MeasureName } from '../measures.ts';
import type { Quantity } from '../units.ts';

const INKS: Partial<Record<Quantity, string>> = {
  temperature: '190, 62, 38',
  percent: '32, 110, 176',
  moisture: '32, 110, 176',
  rain: '32, 110, 176',
  speed: '106, 69, 168',
};

/** The colour of a measure's lines, and of the areas behind them. */
export function inkOf(name: MeasureName): { strong: string; soft: string } {
  const channels = INKS[MEASURES[name].quantity] ?? '14, 124, 134';
  return { strong: `rgb(${channels})`, soft: `rgba(${channels}, 0.3)` };
}
