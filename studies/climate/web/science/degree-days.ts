import { present, type Value } from './statistics.ts';

export interface Bases {
  readonly heating: number;
  readonly cooling: number;
}

/** °C */
export const DEFAULT_BASES: Bases = { heating: 10, cooling: 18 };

/** Each hour's distance below the heating base and above the cooling base, summed and divided by 24. */
export function degreeDays(temperatures: readonly Value[], bases: Bases): Record<keyof Bases, Value> {
  const known = present(temperatures);
  const total = (distance: (temperature: number) => number): Value =>
    known.length > 0 ? known.reduce((sum, temperature) => sum + Math.max(0, distance(temperature)), 0) / 24 : null;
  return {
    heating: total((temperature) => bases.heating - temperature),
    cooling: total((temperature) => temperature - bases.cooling),
  };
}
