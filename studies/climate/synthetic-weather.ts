import type { Random } from 'pintail/study';

export interface Climate {
  /** The year's mean temperature, and how far summer and the afternoon rise above it, in °C. */
  readonly temperature: readonly [mean: number, summer: number, afternoon: number];
  /** How far the dew point usually lies below the day's mean temperature. */
  readonly dryness: number;
  readonly wind: readonly [mph: number, from: number];
}

export interface Weather {
  readonly dryBulb: number;
  readonly wetBulb: number;
  readonly dewPoint: number;
  readonly humidity: number;
  readonly mph: number;
  readonly direction: number;
  readonly seaLevelInches: number;
  readonly rainInches: number;
}

const wave = (turns: number): number => Math.cos(2 * Math.PI * turns);

const saturation = (celsius: number): number => Math.exp((17.625 * celsius) / (celsius + 243.04));

/** Gives the weather of each next hour of a year: two cycles, and spells that last a few days. */
export function weatherOf({ temperature, dryness, wind }: Climate, random: Random): (hourOfYear: number) => Weather {
  const [mean, summer, afternoon] = temperature;
  const noise = (): number => (random() + random() + random() - 1.5) * 2;
  const drift = (value: number, hours: number): number => value * (1 - 1 / hours) + noise() * Math.sqrt(2 / hours);
  let [warmth, damp, gust, veer] = [0, 0, 0, 0];
  return (hourOfYear) => {
    [warmth, damp, gust, veer] = [drift(warmth, 90), drift(damp, 40), drift(gust, 12), drift(veer, 20)];
    const season = wave((hourOfYear / 24 - 200) / 365);
    const daytime = wave((hourOfYear - 14.5) / 24);
    const today = mean + summer * season + warmth * (1 + summer / 6);
    const dryBulb = today + afternoon * daytime * (1 - 0.2 * damp) + 0.3 * noise();
    const dewPoint = Math.min(dryBulb, today - dryness * (1 - 0.35 * damp));
    const mph = wind[0] * (1 + 0.45 * gust + 0.3 * daytime - 0.15 * season);
    return {
      dryBulb,
      dewPoint,
      wetBulb: dryBulb - (dryBulb - dewPoint) * Math.max(0.2, 0.38 + 0.011 * dewPoint),
      humidity: (100 * saturation(dewPoint)) / saturation(dryBulb),
      mph: mph < 3 ? 0 : mph,
      direction: (1080 + wind[1] - 35 * season + 20 * daytime + 50 * veer) % 360,
      seaLevelInches: 29.98 - 0.12 * damp,
      rainInches: dryBulb - dewPoint < 1 && damp > 1 ? 0.12 * random() ** 2 : 0,
    };
  };
}
