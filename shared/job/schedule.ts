import { z } from 'zod';

/** The fields of EventBridge's cron, with the numbers that each takes and what else it allows. */
const CRON_FIELDS = [
  { name: 'minute', min: 0, max: 59 },
  { name: 'hour', min: 0, max: 23 },
  { name: 'day of the month', min: 1, max: 31, special: /^(\?|LW?|L-\d\d?|\d\d?W)$/i },
  { name: 'month', min: 1, max: 12, words: /JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC/gi },
  {
    name: 'day of the week',
    min: 1,
    max: 7,
    words: /SUN|MON|TUE|WED|THU|FRI|SAT/gi,
    special: /^(\?|[1-7]?L|[1-7]#[1-5])$/i,
  },
  { name: 'year', min: 1970, max: 2199 },
];

/** EventBridge would refuse a bad schedule only in the middle of a deploy, and without saying why. */
export const scheduleSchema = z.string().superRefine((text, context) => {
  const [, kind, body = ''] = /^(cron|rate)\((.*)\)$/.exec(text) ?? [];
  const usage = 'expected a schedule such as cron(0 3 * * ? *) or rate(2 hours)';
  const message = kind === 'cron' ? cronProblem(body.split(' ')) : kind === 'rate' ? rateProblem(body) : usage;
  if (message) context.addIssue({ code: 'custom', message });
});

function rateProblem(body: string): string | undefined {
  const [, count, unit] = /^([1-9]\d*) (minute|hour|day)s?$/.exec(body) ?? [];
  if (!count) return 'a rate is a whole number of minutes, hours or days, such as rate(2 hours)';
  const spelled = `${count} ${unit}${count === '1' ? '' : 's'}`;
  return body === spelled ? undefined : `write it as rate(${spelled})`;
}

function cronProblem(fields: readonly string[]): string | undefined {
  if (fields.length !== CRON_FIELDS.length) {
    return `cron takes six fields (${CRON_FIELDS.map(({ name }) => name).join(', ')}), such as cron(0 3 * * ? *)`;
  }
  for (const [index, { name, min, max, words, special }] of CRON_FIELDS.entries()) {
    const field = fields[index] ?? '';
    const isValid = (item: string): boolean => {
      const range = /^(?:\*|(\d+)(?:-(\d+))?)(?:\/\d+)?$/.exec(item);
      const isInRange = (bound?: string): boolean => !bound || (Number(bound) >= min && Number(bound) <= max);
      return range ? range.slice(1).every(isInRange) : special?.test(item) === true;
    };
    const numeric = words ? field.replace(words, String(min)) : field;
    if (!numeric.split(',').every(isValid)) return `"${field}" is not a valid ${name} (${min} to ${max})`;
  }
  if ((fields[2] === '?') !== (fields[4] === '?')) return undefined;
  return 'exactly one of the day of the month and the day of the week must be ?, as in cron(0 3 * * ? *)';
}
