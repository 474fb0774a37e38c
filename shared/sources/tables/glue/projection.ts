/** Athena's partition projection: the table's properties give its partitions by rule, and the catalog lists none. */

import type { CatalogFolder } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import type { Properties } from './serde.ts';

const MAX_PARTITIONS = 200_000;
const TOO_MANY = `more than ${MAX_PARTITIONS.toLocaleString('en-US')} projected partitions`;
const UNIT_MILLISECONDS: Readonly<Record<string, number>> = {
  WEEK: 604_800e3,
  DAY: 86_400e3,
  HOUR: 3600e3,
  MINUTE: 60e3,
  SECOND: 1e3,
};
const UNIT_MONTHS: Readonly<Record<string, number>> = { YEAR: 12, MONTH: 1 };
/** The letters of Java's date patterns, from the year down to the second. */
const LETTERS = 'yMdHms';
const PATTERN_PART = /'([^']*)'|([a-z])\2*|./gis;

type Refuse = (what: string) => never;

/** A value as its folder spells it, and as its column's type does. */
type Value = readonly [spelled: string, value: string];

export function projectPartitions(
  properties: Properties,
  location: string,
  keys: readonly Column[],
  refuse: Refuse,
): CatalogFolder[] {
  const byName = new Map(Object.entries(properties).map(([key, value]) => [key.toLowerCase(), value]));
  const placeholder = (name: string): string => `\${${name.toLowerCase()}}`;
  const template =
    byName.get('storage.location.template') ??
    location + keys.map(({ name }) => `${name}=${placeholder(name)}/`).join('');
  let folders: CatalogFolder[] = [
    { uri: template.replace(/\$\{[^}]*\}/g, (each) => each.toLowerCase()), partition: {} },
  ];
  for (const key of keys) {
    const values = valuesOf(key, (name) => byName.get(`projection.${key.name.toLowerCase()}.${name}`), refuse);
    if (folders.length * values.length > MAX_PARTITIONS) refuse(TOO_MANY);
    folders = folders.flatMap(({ uri, partition }) =>
      values.map(([spelled, value]) => ({
        uri: uri.split(placeholder(key.name)).join(spelled),
        partition: { ...partition, [key.name]: value },
      })),
    );
  }
  return folders;
}

function valuesOf({ name, type }: Column, setting: (name: string) => string | undefined, refuse: Refuse): Value[] {
  const kind = setting('type')?.toLowerCase();
  const fail = (what: string): never =>
    refuse(`a projection of "${name}" with the ${what} ${JSON.stringify(setting(what) ?? '')}`);
  const list = (text = ''): string[] => text.split(',').map((each) => each.trim());
  if (kind === 'enum') return [...new Set(list(setting('values') ?? fail('values')))].map((value) => [value, value]);
  if (kind !== 'integer' && kind !== 'date') return fail('type');
  const interval = Number(setting('interval') ?? 1);
  if (!Number.isInteger(interval) || interval < 1) fail('interval');
  const format = setting('format') ?? '';
  const [first = Number.NaN, last = Number.NaN] = list(setting('range')).map((end) =>
    kind === 'date' ? parseDate(end, format) : Number(end || 'none'),
  );
  if (!Number.isSafeInteger(first) || !Number.isSafeInteger(last)) fail('range');
  const upToLast = (nth: (steps: number) => number): number[] => {
    const all: number[] = [];
    for (let next = first; next <= last; next = nth(all.length * interval))
      if (all.push(next) > MAX_PARTITIONS) refuse(TOO_MANY);
    return all;
  };
  if (kind === 'integer') {
    const spell = (number: number): string => String(number).padStart(Number(setting('digits') ?? 0), '0');
    return upToLast((steps) => first + steps).map((number) => [spell(number), spell(number)]);
  }

  const letters = format.replace(/'[^']*'/g, '');
  if (/[^yMdHms\W\d_]|MMM/.test(letters) || !letters.includes('yyyy')) fail('format');
  const unit =
    setting('interval.unit') ?? (letters.includes('H') ? 'HOURS' : letters.includes('d') ? 'DAYS' : 'MONTHS');
  if (Number.isNaN(addTime(first, 1, unit))) fail('interval.unit');
  const isoFormat = type === 'DATE' ? 'yyyy-MM-dd' : type === 'TIMESTAMP' ? 'yyyy-MM-dd HH:mm:ss' : format;
  // A step that is finer than the format gives a folder's name several times, and the first of them counts.
  const times = upToLast((steps) => addTime(first, steps, unit)).reverse();
  return [...new Map(times.map((time) => [formatDate(time, format), formatDate(time, isoFormat)]))].reverse();
}

function addTime(time: number, count: number, units: string): number {
  const unit = units.toUpperCase().replace(/S$/, '');
  const months = UNIT_MONTHS[unit];
  if (months === undefined) return time + count * (UNIT_MILLISECONDS[unit] ?? Number.NaN);
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + count * months);
  // A month after 31 January is the last of February.
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(0);
}

function formatDate(time: number, format: string): string {
  const fields = new Date(time).toISOString().split(/\D/);
  return format.replace(PATTERN_PART, (part, quoted?: string, letter?: string) =>
    letter ? String(Number(fields[LETTERS.indexOf(letter)])).padStart(part.length, '0') : (quoted ?? part),
  );
}

/** `NOW`, `NOW-3YEARS`, or a date in the format. NaN for anything else. */
function parseDate(text: string, format: string): number {
  const [now, sign, count = 0, unit = 'DAYS'] = /^NOW(?:\s*([+-])\s*(\d+)\s*([a-z]+))?$/i.exec(text) ?? [];
  if (now) {
    const time = addTime(Date.now(), Number(`${sign ?? ''}${count}`), unit);
    return Number.isNaN(time) ? time : parseDate(formatDate(time, format), format);
  }
  const fields = [1970, 1, 1, 0, 0, 0];
  let rest = text;
  for (const [part, quoted, letter] of format.matchAll(PATTERN_PART)) {
    const digits = new RegExp(`^\\d{${part.length},${Math.max(part.length, 2)}}`).exec(rest)?.[0];
    const piece = letter ? digits : (quoted ?? part);
    if (piece === undefined || !rest.startsWith(piece)) return Number.NaN;
    if (letter) fields[LETTERS.indexOf(letter)] = Number(piece);
    rest = rest.slice(piece.length);
  }
  const [year = 0, month = 1, ...smaller] = fields;
  return rest === '' ? Date.UTC(year, month - 1, ...(smaller as [number, number, number, number])) : Number.NaN;
}
