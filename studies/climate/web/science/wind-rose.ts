import type { Value } from './statistics.ts';

export const SECTORS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

/** Where Beaufort forces 2 to 7 begin, in m/s. */
export const SPEED_EDGES = [1.6, 3.4, 5.5, 8, 10.8, 13.9] as const;

export interface Wind {
  /** m/s */
  readonly wind_speed: Value;
  readonly wind_direction: Value;
}

/** Each share is a percentage of `hours`, and together they make 100. */
export interface WindRose {
  /** Those with a known speed. */
  readonly hours: number;
  readonly calm: number;
  /** Blowing, but from no known direction. */
  readonly variable: number;
  /** By class of speed, then by sector. */
  readonly petals: readonly (readonly number[])[];
}

export const sectorOf = (degrees: number): number => Math.round((degrees * SECTORS.length) / 360) % SECTORS.length;

export function windRose(winds: readonly Wind[]): WindRose {
  const known = winds.flatMap(({ wind_speed: speed, wind_direction: from }) => (speed === null ? [] : { speed, from }));
  const percent = (count: number): number => (count === 0 ? 0 : (count * 100) / known.length);
  const blowing = known.filter(({ speed }) => speed > 0);
  const petals = [0, ...SPEED_EDGES].map((least, index) => {
    const inClass = blowing.filter(({ speed }) => speed >= least && speed < (SPEED_EDGES[index] ?? Infinity));
    const sectors = inClass.flatMap(({ from }) => (from === null ? [] : sectorOf(from)));
    return SECTORS.map((_, sector) => percent(sectors.filter((other) => other === sector).length));
  });
  return {
    hours: known.length,
    calm: percent(known.length - blowing.length),
    variable: percent(blowing.filter(({ from }) => from === null).length),
    petals,
  };
}
