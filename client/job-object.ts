/** Runs a job that was given as an object, and so has no file for another thread or machine to load. */
import { randomUUID } from 'node:crypto';
import { jobBundleUri } from '../shared/aws/job-bundle.ts';
import { UsageError } from '../shared/errors.ts';
import type { Job, TableContext } from '../shared/job/job.ts';
import { paramsAsJson, parseParams } from '../shared/job/params.ts';
import { parseRequest, type RequestInput } from '../shared/job/request.ts';
import { sourceSpecs, tablesOf } from '../shared/job/resolve.ts';
import { API_KEY } from '../shared/job-module.ts';
import type { Runtime } from '../shared/runtime.ts';

/**
 * What a closure holds cannot be compared, so each call counts as new code: no other run resumes from, or reuses,
 * what this one's functions made.
 */
export function jobObjectLoader(job: Job): Runtime['loadJob'] {
  const identified = { ...job, digest: randomUUID() };
  return async () => identified;
}

/** A job that is all SQL goes to a stack as data. Gives the request that runs it there. */
export async function uploadJobObject({ store, home }: Runtime, job: Job, input: RequestInput): Promise<RequestInput> {
  const refuse = (reason: string): never => {
    throw new UsageError(
      `Job ${job.name} cannot go to a stack as an object, since ${reason}. ` +
        'Give the path of its file, or its name if the stack has it.',
    );
  };
  const request = parseRequest(input);
  const params = parseParams(job, request.params);
  const unknownColumns = {
    get columns(): never {
      return refuse("its tables depend on its inputs' columns");
    },
  };
  const given = sourceSpecs({ request, job, params }).filter(({ uris }) => uris.length > 0);
  const inputs: TableContext['inputs'] = Object.fromEntries(given.map(({ name }) => [name, unknownColumns]));
  const tables = tablesOf(job, { params, inputs });
  const hasMapReduce = Object.values(tables).some((table) => typeof table === 'object' && table.kind === 'mapReduce');
  if (hasMapReduce || Object.keys(job.functions).length > 0) refuse('it has functions');

  const values = paramsAsJson(params);
  const { name, outputs, charts } = job;
  const data = { name, inputs: job.inputs, outputs, charts };
  const code = Buffer.from(`const { defineJob, z } = globalThis[Symbol.for('${API_KEY}')];
export default defineJob({
  ...${JSON.stringify(data)},
  params: z.object(Object.fromEntries(${JSON.stringify(Object.keys(values))}.map((key) => [key, z.unknown()]))),
  tables: Object.fromEntries(${JSON.stringify(Object.entries(tables))}.map(([key, table]) => [key, table ?? undefined])),
});`);
  const uri = jobBundleUri(home, code);
  await store.write(uri, code);
  return { ...input, job: uri, params: values as RequestInput['params'] };
}
