import type { Value } from './statistics.ts';

/** In °C, and inclusive. */
export interface VentilationLimits {
  readonly min: number;
  readonly max: number;
  /** Above it, moisture would condense on cooled surfaces indoors. */
  readonly maxDewPoint?: number | undefined;
}

export const DEFAULT_LIMITS: VentilationLimits = { min: 10, max: 24 };

export const VERDICTS = ['suitable', 'cold', 'hot', 'humid'] as const;

export type Verdict = (typeof VERDICTS)[number];

/** Whether outside air can be let in, or why not. Null if the hour lacks a measure that the limits need. */
export function ventilationVerdict(dryBulb: Value, dewPoint: Value, limits: VentilationLimits): Verdict | null {
  const { min, max, maxDewPoint } = limits;
  if (dryBulb === null || (maxDewPoint !== undefined && dewPoint === null)) return null;
  if (dryBulb < min) return 'cold';
  if (dryBulb > max) return 'hot';
  return maxDewPoint !== undefined && dewPoint !== null && dewPoint > maxDewPoint ? 'humid' : 'suitable';
}
