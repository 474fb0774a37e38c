import { MEASURE_NAMES } from './measures.ts';
import { isoMinute } from './science/calendar.ts';
import { shown } from './units.ts';
import { unitOf, type View } from './view.ts';

/** Every measure in the units shown. A gap is an empty field. The byte order mark is for Excel, and the ° signs. */
export function hoursAsCsv(view: View): string {
  const header = ['time', ...MEASURE_NAMES.map((name) => `${name} (${unitOf(view, name).symbol})`)];
  const rows = view.hours.map((hour) => [
    isoMinute(hour.time),
    ...MEASURE_NAMES.map((name) => {
      const value = shown(unitOf(view, name), hour[name]);
      return value === null ? '' : Number(value.toFixed(3));
    }),
  ]);
  return `\uFEFF${[header, ...rows].map((fields) => `${fields.join(',')}\n`).join('')}`;
}
