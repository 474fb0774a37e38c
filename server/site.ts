import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { ExecutionInput, Runner } from '../client/runner.ts';
import { UsageError } from '../shared/errors.ts';
import type { RunRecord, TableRecord } from '../shared/protocol/record.ts';
import { readRun } from '../shared/runs/read.ts';
import type { Explorer } from '../shared/study.ts';
import type { OpenTables } from './open-tables.ts';

export interface SiteOptions {
  readonly runner: Runner;
  readonly stage?: string;
  /** Job files that the form offers beside the jobs that are known by name, as absolute paths. */
  readonly jobFiles?: readonly string[];
  /** The folders and `s3://` prefixes in which the pages may read and write. */
  readonly inputFolders?: readonly string[];
  /** The studies' own sections. */
  readonly explorers?: readonly Explorer[];
}

/** What routes work with. */
export interface Site extends SiteOptions {
  readonly tables: OpenTables;
  /** Starts a request, or resumes a run, and gives the run's id once it has a record. Paths must be absolute. */
  start(input: ExecutionInput): Promise<string>;
}

export function notFound(message: string): never {
  throw new HTTPException(404, { message });
}

export async function runOf({ runner }: Site, id: string): Promise<RunRecord> {
  return (await readRun(runner.runtime, id)) ?? notFound(`There is no run "${id}". It may have expired.`);
}

export function tableOf(run: RunRecord, name: string): TableRecord {
  return run.tables.find((table) => table.name === name) ?? notFound(`Run ${run.id} has no table "${name}".`);
}

/** Checks a request's query or body. */
export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new UsageError(`The request is not valid:\n${z.prettifyError(parsed.error)}`);
}

export async function parseBody<Schema extends z.ZodType>(schema: Schema, context: Context): Promise<z.output<Schema>> {
  return parse(schema, await context.req.json().catch(() => undefined));
}

export const formSchema = z.strictObject({
  inputs: z.record(z.string(), z.array(z.string().min(1)).min(1)).default({}),
  options: z.record(z.string(), z.record(z.string(), z.string())).default({}),
  params: z.record(z.string(), z.string()).default({}),
});
