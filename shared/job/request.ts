import { z } from 'zod';
import { parseBytes } from '../bytes.ts';
import { UsageError } from '../errors.ts';

const MAX_PARTITIONS = 4096;

const bytes = z.union([z.int().nonnegative(), z.string()]).transform((value, context) => {
  const parsed = typeof value === 'number' ? value : parseBytes(value);
  if (parsed === undefined) context.addIssue({ code: 'custom', message: `"${value}" is not a size such as 64MB` });
  return parsed ?? z.NEVER;
});

const uri = z.string().min(1);

export const runIdSchema = z.string().regex(/^\w[\w.-]{0,79}$/, 'is not a run id');

export const requestSchema = z
  .strictObject({
    job: z.string().min(1).optional(),
    sql: z.string().min(1).optional(),
    inputs: z.record(z.string().min(1), z.union([uri.transform((one) => [one]), z.array(uri).min(1)])).default({}),
    /** Reader options, by input. */
    options: z.record(z.string(), z.record(z.string(), z.json())).default({}),
    params: z.record(z.string(), z.json()).default({}),
    out: uri.optional(),
    outFormat: z.enum(['parquet', 'csv', 'jsonl', 'xlsx']).default('parquet'),
    /** Hive folder columns, by table, in place of the job's own. */
    partitionBy: z.record(z.string(), z.array(z.string())).default({}),
    singleFile: z.boolean().default(false),
    /** Tables to keep with the run, for reading back, besides the job's outputs. */
    keep: z.array(z.string()).default([]),
    /** Reuse the tasks that earlier runs did, and keep this run's for later ones. */
    incremental: z.boolean().default(false),
    splitSize: bytes.refine((size) => size > 0, 'must be more than 0').optional(),
    partitions: z.int().min(1).max(MAX_PARTITIONS).optional(),
    broadcastLimit: bytes.optional(),
    concurrency: z.int().min(1).max(10_000).optional(),
    /** Dollars, as `shared/runs/cost.ts` models them. */
    budget: z.number().nonnegative().optional(),
  })
  .refine(({ job, sql }) => (job === undefined) !== (sql === undefined), 'give either "job" or "sql"');

/** An execution's input, as a user writes it. */
export type RequestInput = z.input<typeof requestSchema>;
export type Request = z.output<typeof requestSchema>;

export function parseRequest(input: unknown): Request {
  const parsed = requestSchema.safeParse(input);
  if (parsed.success) return parsed.data;
  throw new UsageError(`The request is not valid:\n${z.prettifyError(parsed.error)}`);
}
