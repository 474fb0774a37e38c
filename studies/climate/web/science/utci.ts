import { UTCI_TERMS } from './utci-terms.ts';

/** The winds, in m/s at 10 m, for which the polynomial was fitted. */
export const UTCI_WIND = { min: 0.5, max: 17 } as const;

/** In °C. A value on an edge belongs to the colder category. */
export const STRESS_EDGES = [-40, -27, -13, 0, 9, 26, 32, 38, 46] as const;

export const STRESS_CATEGORIES = [
  'Extreme cold stress',
  'Very strong cold stress',
  'Strong cold stress',
  'Moderate cold stress',
  'Slight cold stress',
  'No thermal stress',
  'Moderate heat stress',
  'Strong heat stress',
  'Very strong heat stress',
  'Extreme heat stress',
] as const;

export interface Exposure {
  /** °C */
  readonly air: number;
  /** Mean radiant temperature, °C. */
  readonly radiant: number;
  /** m/s. One outside `UTCI_WIND` counts as the nearer limit. */
  readonly wind: number;
  /** % */
  readonly humidity: number;
}

/** The Universal Thermal Climate Index in °C, or null for temperatures that the polynomial does not cover. */
export function utci({ air, radiant, wind, humidity }: Exposure): number | null {
  const excess = radiant - air;
  if (Math.abs(air) > 50 || excess < -30 || excess > 70) return null;
  const winds = powersOf(Math.min(UTCI_WIND.max, Math.max(UTCI_WIND.min, wind)));
  const excesses = powersOf(excess);
  const vapours = powersOf((saturationOverWater(air) * humidity) / 100);
  let sum = air;
  for (const term of UTCI_TERMS) {
    let byAir = 0;
    for (let index = term.length - 1; index >= 3; index--) byAir = byAir * air + (term[index] ?? 0);
    sum += byAir * (winds[term[0]] ?? 0) * (excesses[term[1]] ?? 0) * (vapours[term[2]] ?? 0);
  }
  return sum;
}

/** An index into `STRESS_CATEGORIES`. */
export function stressCategory(index: number): number {
  return STRESS_EDGES.filter((edge) => index > edge).length;
}

function powersOf(value: number): number[] {
  const powers = [1];
  for (let power = value; powers.length <= 6; power *= value) powers.push(power);
  return powers;
}

const HARDY = [-2836.5744, -6028.076559, 19.54263612, -2.737830188e-2, 1.6261698e-5, 7.0229056e-10, -1.8680009e-13];

/** In kPa, by Hardy's ITS-90 formula. UTCI takes it over water in a frost too, where psychrolib takes it over ice. */
function saturationOverWater(celsius: number): number {
  const kelvin = celsius + 273.15;
  const series = HARDY.reduceRight((sum, coefficient) => sum * kelvin + coefficient, 0) / kelvin ** 2;
  return Math.exp(series + 2.7150305 * Math.log(kelvin)) / 1000;
}
