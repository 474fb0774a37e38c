import { messageOf, PintailError, UsageError } from '../errors.ts';
import { sameName } from '../sql/names.ts';
import { defineJob } from './define-job.ts';
import type { Job, TableContext, Tables } from './job.ts';
import { parseParams } from './params.ts';
import type { Request } from './request.ts';
import type { SourceSpec } from './source-spec.ts';

/** A request with its job found and its parameters checked. */
export interface Resolved {
  readonly request: Request;
  readonly job: Job;
  readonly params: Readonly<Record<string, unknown>>;
}

export async function resolveRequest(
  runtime: { loadJob(reference: string): Promise<Job> },
  request: Request,
): Promise<Resolved> {
  if (request.job === undefined) {
    const job = defineJob({ name: 'sql', inputs: Object.keys(request.inputs), tables: { result: request.sql } });
    return { request, job, params: request.params };
  }
  const job = await runtime.loadJob(request.job);
  return { request, job, params: parseParams(job, request.params) };
}

export function tablesOf(job: Job, context: TableContext): Tables {
  let tables: Tables;
  try {
    tables = job.tables(context);
  } catch (error) {
    throw error instanceof PintailError ? error : new PintailError(`Job ${job.name}: ${messageOf(error)}`);
  }
  if (typeof tables !== 'object' || tables === null || tables instanceof Promise || Array.isArray(tables))
    throw new UsageError(`Job ${job.name}: \`tables\` must give an object of tables, and cannot be async.`);
  for (const [name, table] of Object.entries(tables)) {
    if (table === undefined || typeof table === 'string' || ['mapReduce', 'kmeans', 'centers'].includes(table?.kind))
      continue;
    throw new UsageError(`Job ${job.name}: table ${name} must be SQL, mapReduce(...), kmeans(...) or centersOf(...).`);
  }
  return tables;
}

/** What to read for each name that the job's SQL can use. */
export function sourceSpecs({ job, request }: Resolved): SourceSpec[] {
  const specs = Object.entries(job.inputs).flatMap(
    ([name, { description, optional, tables, ...options }]): SourceSpec[] => {
      const uris = Object.hasOwn(request.inputs, name) ? (request.inputs[name] ?? []) : [];
      if (uris.length === 0 && !optional) {
        const what = description ? ` (${description})` : '';
        throw new UsageError(`Job ${job.name} needs the input "${name}"${what}. Give it with --input ${name}=URI.`);
      }
      if (uris.length === 0 && !options.columns) return [];
      if (!tables) return [{ name, uris, options: { ...options, ...request.options[name] } }];
      return Object.entries(tables).map(([table, { file, ...own }]) => ({
        name: `${name}.${table}`,
        uris,
        file,
        options: { ...options, ...own, ...request.options[name], ...request.options[`${name}.${table}`] },
      }));
    },
  );

  const names = Object.keys(job.inputs);
  const isKnown = (name: string): boolean => names.includes(name) || specs.some((spec) => spec.name === name);
  const stray =
    Object.keys(request.inputs).find((name) => !names.includes(name)) ??
    Object.keys(request.options).find((name) => !isKnown(name));
  if (stray !== undefined)
    throw new UsageError(`There is no input "${stray}". The inputs are: ${names.join(', ') || 'none'}.`);
  const twice = names.find((name, index) => names.findIndex((other) => sameName(other, name)) !== index);
  if (twice) throw new UsageError(`Two inputs are called "${twice}": SQL does not tell upper from lower case.`);
  return specs;
}
