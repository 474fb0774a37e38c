import type { ScanFilter } from '../protocol/source.ts';

const NUMBER = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DOUBLE|DECIMAL\(.*\))$/;
const INSTANT = /^(DATE|TIMESTAMP|TIMESTAMP WITH TIME ZONE)$/;

/**
 * SQL that is true if no value from `min` to `max` passes the filter. Those two are SQL for text, or for NULL where
 * a bound is unknown. Undefined if bounds cannot tell; otherwise no NULL passes the filter either.
 */
export function outsideRange({ comparison }: ScanFilter, type: string, min: string, max: string): string | undefined {
  if (!comparison || !(type === 'VARCHAR' || NUMBER.test(type) || INSTANT.test(type))) return undefined;
  const { operator, value } = comparison;
  // NaN is above every number, and writers leave it out of the statistics.
  if (/collate/i.test(value) || (type === 'DOUBLE' && (operator.startsWith('>') || /nan/i.test(value))))
    return undefined;
  const typed = (text: string): string =>
    type === 'DOUBLE' ? `nullif(TRY_CAST(${text} AS DOUBLE), 'NaN')` : `TRY_CAST(${text} AS ${type})`;
  const outside = {
    '=': `${typed(min)} > (${value}) OR ${typed(max)} < (${value})`,
    '<': `${typed(min)} >= (${value})`,
    '<=': `${typed(min)} > (${value})`,
    '>': `${typed(max)} <= (${value})`,
    '>=': `${typed(max)} < (${value})`,
  }[operator];
  // Text is in the statistics' order only when it is compared as plain text.
  return type === 'VARCHAR' ? `CASE WHEN typeof(${value}) = 'VARCHAR' THEN ${outside} END` : `(${outside})`;
}
