/**
 * A time here is a reading of the station's clock, in local standard time, held as the milliseconds of the same
 * reading in UTC. So no day has 23 or 25 hours, and the browser's own zone never matters.
 */
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'] as const;

export const monthName = (month: number): string =>
  new Date(Date.UTC(2000, month - 1)).toLocaleString('en-US', { month: 'long', timeZone: 'UTC' });

export interface Moment {
  readonly time: number;
  /** 1 to 12. */
  readonly month: number;
  /** 0 to 23. */
  readonly hour: number;
}

/** Includes both ends, and runs through New Year or midnight when the first is the greater. */
export type Span = readonly [from: number, to: number];

export interface Period {
  readonly months: Span;
  readonly hours: Span;
}

export const ALWAYS: Period = { months: [1, 12], hours: [0, 23] };

export function momentOf(time: number): Moment {
  const date = new Date(time);
  return { time, month: date.getUTCMonth() + 1, hour: date.getUTCHours() };
}

/** From `start` to `start + length`, both included. */
export const steps = (start: number, step: number, length: number): number[] =>
  Array.from({ length: length / step + 1 }, (_, index) => start + index * step);

export const yearOf = (time: number): number => new Date(time).getUTCFullYear();

export const startOfDay = (time: number): number => Math.floor(time / DAY) * DAY;

export const isoDate = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const isoMinute = (time: number): string => new Date(time).toISOString().slice(0, 16).replace('T', ' ');

export const spans = ([from, to]: Span, value: number): boolean =>
  from <= to ? value >= from && value <= to : value >= from || value <= to;

export const isDuring = ({ months, hours }: Period, { month, hour }: Moment): boolean =>
  spans(months, month) && spans(hours, hour);

/** Twelve lists, January's first. */
export function byMonth<T extends Moment>(moments: readonly T[]): T[][] {
  return MONTHS.map((_, index) => moments.filter(({ month }) => month === index + 1));
}

/** By the start of each day, in the order met. */
export function byDay<T extends Pick<Moment, 'time'>>(moments: readonly T[]): Map<number, T[]> {
  const days = new Map<number, T[]>();
  for (const moment of moments) {
    const day = startOfDay(moment.time);
    if (!days.has(day)) days.set(day, []);
    days.get(day)?.push(moment);
  }
  return days;
}
