import type { z } from 'zod';
import { UsageError } from '../errors.ts';
import type { Json } from '../sql/quote.ts';
import type { Job } from './job.ts';

/** Checks a request's parameters against the job's schema, reading text as whatever the schema wants there. */
export function parseParams(
  { name, params: schema }: Job,
  given: Readonly<Record<string, Json>>,
): Record<string, unknown> {
  const known = Object.keys(schema.shape);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const takes = known.length > 0 ? `It takes: ${known.join(', ')}.` : 'It takes none.';
    throw new UsageError(`Job ${name} has no parameter "${unknown}". ${takes}`);
  }
  const converted = Object.entries(given).map(([key, value]) => [key, convert(value, schema.shape[key])]);
  const parsed = schema.safeParse(Object.fromEntries(converted));
  if (parsed.success) return { ...Object.fromEntries(known.map((key) => [key, undefined])), ...parsed.data };

  const problems = parsed.error.issues.map(({ path: [key], message }) => {
    if (typeof key !== 'string') return `Parameters of ${name}: ${message}`;
    if (!(key in given)) return `Job ${name} needs the parameter "${key}". Give it with --param ${key}=VALUE.`;
    return `Parameter ${key}=${JSON.stringify(given[key])} of ${name}: ${message}`;
  });
  throw new UsageError(problems.join('\n'));
}

/** Parameters as SQL and the run record see them. */
export function paramsAsJson(params: Readonly<Record<string, unknown>>): Record<string, Json> {
  return JSON.parse(
    JSON.stringify(params, (_, value) => (typeof value === 'bigint' ? String(value) : (value ?? null))),
  );
}

function convert(value: Json, schema: z.ZodType): unknown {
  if (typeof value !== 'string') return value;
  const items = value === '' ? [] : value.split(',').map((item) => item.trim());
  const scalar = asScalar(value);
  // z.coerce.boolean() would take the text "false" for true.
  const readings = [...(typeof scalar === 'boolean' ? [scalar] : []), value, scalar, items, items.map(asScalar)];
  const accepted = readings.findIndex((reading) => schema.safeParse(reading).success);
  return accepted < 0 ? scalar : readings[accepted];
}

function asScalar(text: string): unknown {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
