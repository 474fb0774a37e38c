/** The adaptive model of ASHRAE Standard 55, for buildings that are cooled by opening their windows. All in °C. */
import type { Value } from './statistics.ts';

/** The prevailing mean temperatures for which the standard gives the model. */
export const PREVAILING_RANGE = { min: 10, max: 33.5 } as const;

export const PREVAILING_DAYS = 7;
const MIN_DAYS = 4;
const DECAY = 0.9;

/** How far from the neutral temperature that percentage of people are still content. */
const HALF_WIDTH = { 80: 3.5, 90: 2.5 } as const;

export type Acceptability = keyof typeof HALF_WIDTH;

/** The running mean of the days before, yesterday first. A gap unless most of the week is known. */
export function prevailingMean(dailyMeans: readonly Value[]): Value {
  const known = dailyMeans
    .slice(0, PREVAILING_DAYS)
    .flatMap((mean, age) => (mean === null ? [] : [{ mean, weight: DECAY ** age }]));
  if (known.length < MIN_DAYS) return null;
  const weights = known.reduce((sum, { weight }) => sum + weight, 0);
  return known.reduce((sum, { mean, weight }) => sum + mean * weight, 0) / weights;
}

/** The acceptable indoor temperatures, or null where the standard does not apply. */
export function comfortBand(prevailing: number, acceptability: Acceptability): [low: number, high: number] | null {
  if (prevailing < PREVAILING_RANGE.min || prevailing > PREVAILING_RANGE.max) return null;
  const neutral = 0.31 * prevailing + 17.8;
  return [neutral - HALF_WIDTH[acceptability], neutral + HALF_WIDTH[acceptability]];
}
