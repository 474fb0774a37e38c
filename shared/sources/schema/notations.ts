import { quoteList, quoteText } from '../../sql/quote.ts';

/**
 * One way to write a number or a date. DuckDB's casts forgive too much (`2.6` is a BIGINT, `2020-01-02 x` a DATE), so
 * a value must match the pattern before it is cast.
 */
export interface Notation {
  readonly pattern: string;
  /** SQL for a matching value in a form that DuckDB casts. */
  normal(value: string): string;
}

const same = (value: string): string => value;

export function matches(value: string, pattern: string): string {
  return `regexp_full_match(${value}, ${quoteText(pattern)})`;
}

const WHOLE = String.raw`(?:0|[1-9]\d*)`;
const EXPONENT = String.raw`(?:[eE][-+]?\d+)?`;
const NOT_FINITE = '-?(?:NaN|nan|NAN|[Ii]nf(?:inity)?|INF)';
const GAPS = "\u00a0\u202f\u2009'’";

export const INTEGER: Notation = { pattern: String.raw`0|-\d+|[1-9]\d*`, normal: same };
export const PLAIN_NUMBER: Notation = {
  pattern: String.raw`(?:(?:-\d+|${WHOLE})(?:\.\d*)?|-?\.\d+)${EXPONENT}|${NOT_FINITE}`,
  normal: same,
};

/** Numbers as a locale writes them, such as `1,234.5` or `1.234,5`. */
export function localNumber(decimal: '.' | ',', { fraction }: { readonly fraction: boolean }): Notation {
  const marks = (decimal === '.' ? ',' : '. ') + GAPS;
  // The second form is the Indian one: 12,34,567.
  const grouped = String.raw`[1-9]\d{0,2}(?:[${marks}]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}`;
  const whole = `(?:${WHOLE}|${decimal === '.' ? grouped : grouped.split('|')[0]})`;
  const tail = String.raw`[${decimal}]\d+`;
  const signed = fraction ? `[-−]?(?:${whole}(?:${tail})?|${tail})${EXPONENT}|[+]${whole}${tail}` : `[-−]?${whole}`;
  return {
    pattern: `[ \u00a0]*(?:${signed})[ \u00a0]*${fraction ? `|${NOT_FINITE}` : ''}`,
    normal: (value) => `translate(${value}, ${quoteText(`−${decimal}${marks}`)}, '-.')`,
  };
}

/** For files from different countries. Three digits after the mark could be thousands, and are left out. */
export const EITHER_MARK: Notation = {
  pattern: String.raw`-?(?:${WHOLE}(?:[.,](?:\d\d?|\d{4,}))?|(?:0|[1-9]\d{3,})[.,]\d{3})`,
  normal: (value) => `replace(${value}, ',', '.')`,
};

const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d{1,6}0*)?)?`;
const ISO_DAY = String.raw`\d{4}-\d\d?-\d\d?`;
const NAMED_MONTH = '[A-Za-z]{3,9}';

export const TIME: Notation = { pattern: CLOCK, normal: same };
export const NANOSECONDS: Notation = {
  pattern: String.raw`${ISO_DAY}(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?Z?)?`,
  normal: same,
};
export const ZONED: Notation = {
  pattern: String.raw`${ISO_DAY}(?:[ T]${CLOCK}(?:Z| UTC| ?[-+]\d\d(?::?\d\d)?)?)?`,
  // DuckDB wants seconds, and no space, before an offset.
  normal: (value) =>
    String.raw`CAST(TRY_CAST(regexp_replace(regexp_replace(${value}, ' ([-+])', '\1'), '([ T]\d+:\d\d)([-+Z ])', '\1:00\2') AS TIMESTAMPTZ) AS TIMESTAMP)`,
};

export type DayOrder = 'iso' | 'ymd' | 'dmy' | 'mdy' | 'named';

/** Two-digit years come first, because `%Y` would take 20 for the year 20. */
const DAYS: Readonly<Record<Exclude<DayOrder, 'iso'>, { pattern: string; formats: readonly string[] }>> = {
  ymd: { pattern: String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`, formats: ['%Y/%m/%d', '%Y.%m.%d', '%Y-%m-%d'] },
  dmy: {
    pattern: String.raw`\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d`,
    formats: ['%d/%m/%y', '%d/%m/%Y', '%d.%m.%Y', '%d-%m-%Y'],
  },
  mdy: { pattern: String.raw`\d\d?[-/]\d\d?[-/]\d{4}|\d\d?/\d\d?/\d\d`, formats: ['%m/%d/%y', '%m/%d/%Y', '%m-%d-%Y'] },
  named: {
    pattern: String.raw`\d\d?[- ]${NAMED_MONTH}[- ](?:\d\d|\d{4})|${NAMED_MONTH} \d\d?,? \d{4}`,
    formats: [
      '%d-%b-%y',
      '%d %b %y',
      '%d-%b-%Y',
      '%d %b %Y',
      '%d %B %Y',
      '%b %d, %Y',
      '%B %d, %Y',
      '%b %d %Y',
      '%B %d %Y',
    ],
  },
};

const CLOCK_FORMATS = ['', ' %H:%M:%S', ' %H:%M', ' %H:%M:%S.%f', ' %I:%M:%S %p', ' %I:%M %p'];

export function dateNotation(order: DayOrder, { clock }: { readonly clock: boolean }): Notation {
  if (order === 'iso') return { pattern: clock ? `${ISO_DAY}(?:[ T]${CLOCK})?` : ISO_DAY, normal: same };
  const { pattern, formats } = DAYS[order];
  const all = clock ? formats.flatMap((day) => CLOCK_FORMATS.map((time) => day + time)) : formats;
  return {
    // ISO dates cannot be misread, so they may stand among any others.
    pattern: `(?:${pattern}|${ISO_DAY})${clock ? `(?: ${CLOCK}(?: [AaPp][Mm])?)?` : ''}`,
    normal: (value) =>
      `coalesce(try_strptime(${value}, ${quoteList(all)}), CASE WHEN ${matches(value, `${ISO_DAY}(?: ${CLOCK})?`)} THEN TRY_CAST(${value} AS TIMESTAMP) END)`,
  };
}

export function strptimeNotation(format: string): Notation {
  return { pattern: '.+', normal: (value) => `try_strptime(${value}, ${quoteText(format)})` };
}
