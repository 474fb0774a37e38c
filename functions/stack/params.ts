import { z } from 'zod';
import { UsageError } from '../../shared/errors.ts';

const LOG_DAYS = [
  1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653,
];

function count(min: number, max: number, fallback: number): z.ZodType<number> {
  const error = `is not a whole number from ${min} to ${max}`;
  return z.coerce.number(error).int(error).min(min, error).max(max, error).default(fallback);
}

/** A YAML list, or text with commas, which is all that `--param` can give. */
function list<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  const split = (entry: unknown): unknown[] =>
    typeof entry === 'string' ? entry.split(',').flatMap((part) => part.trim() || []) : [entry];
  return z.preprocess((value) => [value ?? []].flat().flatMap(split), z.array(item));
}

const place = z
  .string()
  .regex(/^(s3:\/\/)?[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](\/[^*?$]*)?$/, 'is not a bucket, or a bucket/folder')
  .transform((text) => text.replace(/^(s3:\/\/)?/, 's3://'));

/** A policy cannot name a key by its alias. An object is a reference to a resource, such as `!GetAtt Key.Arn`. */
const key = z.custom<string | object>(
  (value) =>
    typeof value === 'string' ? /^arn:[\w-]+:kms:[\w-]+:\d{12}:key\/[\w-]+$/.test(value) : value instanceof Object,
  "is not a key's ARN, arn:aws:kms:REGION:ACCOUNT:key/ID",
);

const paramsSchema = z.object({
  memory: count(128, 10_240, 2048),
  disk: count(512, 10_240, 10_240),
  // A new account may run 10 functions at once.
  concurrency: count(1, 10_000, 8),
  architecture: z.enum(['x86_64', 'arm64'], 'is not x86_64 or arm64').optional(),
  readBuckets: list(place),
  writeBuckets: list(place),
  readTables: list(z.string().regex(/^[^/*$]+(\/[^/$]+)?$/, 'is not a Glue database, or a database/table')),
  requesterPays: list(z.string().regex(/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/, 'is not the name of a bucket')),
  bucketKey: key.optional(),
  readKeys: list(key),
  writeKey: key.optional(),
  alarmEmail: z.email('is not an email address').optional(),
  settleSeconds: count(1, 900, 10),
  logDays: z.coerce
    .number()
    .refine((days) => LOG_DAYS.includes(days), `is not one of ${LOG_DAYS.join(', ')}`)
    .default(30),
  runDays: count(1, 36_500, 90),
  cacheDays: count(1, 36_500, 30),
});

export type Params = z.output<typeof paramsSchema>;

/** Checks the deploy parameters that are Pintail's. Any others are the project's own. */
export function parseParams(given: Readonly<Record<string, unknown>>): Params {
  const set = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== '' && value !== null));
  const { data, error } = paramsSchema.safeParse(set);
  if (data) return data;
  const lines = error.issues.map(({ path: [name, index], message }) => {
    const subject = index === undefined ? '' : `item ${Number(index) + 1} of `;
    return `--param ${String(name)}: ${subject}${JSON.stringify(set[String(name)])} ${message}.`;
  });
  throw new UsageError([...new Set(lines)].join('\n'));
}
