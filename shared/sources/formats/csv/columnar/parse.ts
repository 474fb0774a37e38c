/** Strict parsers for the plainest notations. Each gives NaN for anything else, valid or not. 0x2d is `-`, and 0x2e `.`. */

/** So many digits are exact in a double, as is any power of ten up to there, so one division rounds correctly. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_162;

/** `0`, `12` or `-12`. Leading zeros are left out, as they make a code of a number. */
export function parseInteger(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start] === 0x2d;
  const first = negative ? start + 1 : start;
  if (first === end || end - first > MAX_DIGITS || (bytes[first] === 0x30 && end - start > 1)) return Number.NaN;
  const value = parseDigits(bytes, first, end);
  return negative ? -value : value;
}

/** `12`, `-0.25`. */
export function parseDouble(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start] === 0x2d;
  const first = negative ? start + 1 : start;
  if (end - first > MAX_DIGITS) return Number.NaN;
  let point = first;
  while (point < end && bytes[point] !== 0x2e) point++;
  if (point === first || point === end - 1 || (bytes[first] === 0x30 && point - first > 1)) return Number.NaN;
  const scale = POWERS_OF_TEN[point === end ? 0 : end - point - 1] as number;
  const value = (parseDigits(bytes, first, point) * scale + parseDigits(bytes, point + 1, end)) / scale;
  return negative ? -value : value;
}

/** `2020-03-14`, as days since 1970. */
export function parseDate(bytes: Buffer, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== 0x2d || bytes[start + 7] !== 0x2d) return Number.NaN;
  const year = parseDigits(bytes, start, start + 4);
  const month = parseDigits(bytes, start + 5, start + 7);
  const day = parseDigits(bytes, start + 8, end);
  if (!(year >= 1 && month >= 1 && month <= 12 && day >= 1)) return Number.NaN;
  const leap = Number(year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
  const dayOfYear = (DAYS_BEFORE_MONTH[month - 1] as number) + (month > 2 ? leap : 0) + day;
  if (dayOfYear > (DAYS_BEFORE_MONTH[month] as number) + (month > 1 ? leap : 0)) return Number.NaN;
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return past * 365 + leapDays + dayOfYear - 1 - DAYS_BEFORE_1970;
}

/**
 * `2020-03-14 09:26:53.589`, or with a `T`, as microseconds since 1970. Beyond 285 years from then (1.5e8 minutes),
 * a double would round them. 0x3a is `:`.
 */
export function parseTimestamp(bytes: Buffer, start: number, end: number): number {
  const digits = end - start - 20;
  if (digits !== -1 && !(digits >= 1 && digits <= 6 && bytes[start + 19] === 0x2e)) return Number.NaN;
  if ((bytes[start + 10] !== 0x20 && bytes[start + 10] !== 0x54) || bytes[start + 16] !== 0x3a) return Number.NaN;
  const second = parseDigits(bytes, start + 17, start + 19);
  const minutes = parseDate(bytes, start, start + 10) * 1440 + parseMinutes(bytes, start + 11);
  const fraction = digits > 0 ? parseDigits(bytes, start + 20, end) * (POWERS_OF_TEN[6 - digits] as number) : 0;
  return second < 60 && Math.abs(minutes) < 1.5e8 ? (minutes * 60 + second) * 1e6 + fraction : Number.NaN;
}

/** A timestamp and then `Z` (0x5a), `+02` or `-03:30`, as microseconds since 1970 in UTC. 0x2b is `+`. */
export function parseZoned(bytes: Buffer, start: number, end: number): number {
  if (end - start < 20) return Number.NaN;
  if (bytes[end - 1] === 0x5a) return parseTimestamp(bytes, start, end - 1);
  const zone = bytes[end - 3] === 0x3a ? end - 6 : end - 3;
  const offset = zone === end - 6 ? parseMinutes(bytes, zone + 1) : 60 * parseDigits(bytes, zone + 1, end);
  const sign = bytes[zone] === 0x2b ? 1 : bytes[zone] === 0x2d ? -1 : Number.NaN;
  return offset <= 14 * 60 ? parseTimestamp(bytes, start, zone) - sign * offset * 6e7 : Number.NaN;
}

/** `09:26`, as minutes since midnight. */
function parseMinutes(bytes: Buffer, start: number): number {
  const hour = parseDigits(bytes, start, start + 2);
  const minute = parseDigits(bytes, start + 3, start + 5);
  return bytes[start + 2] === 0x3a && hour < 24 && minute < 60 ? hour * 60 + minute : Number.NaN;
}

function parseDigits(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - 0x30;
    if (digit >>> 0 > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}
