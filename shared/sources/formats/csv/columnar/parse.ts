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

function parseDigits(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - 0x30;
    if (digit >>> 0 > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}
