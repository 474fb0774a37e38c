import { Hono } from 'hono';
import { z } from 'zod';
import { describeJob } from '../../client/describe-job.ts';
import { createJobLoader } from '../../client/local/load-job.ts';
import { listJobs, loadProject } from '../../client/project.ts';
import type { Job } from '../../shared/job/job.ts';
import { parseParams } from '../../shared/job/params.ts';
import { parseRequest } from '../../shared/job/request.ts';
import { sourceSpecs } from '../../shared/job/resolve.ts';
import { parseOptions } from '../../shared/sources/parse-options.ts';
import { allowedRequest } from '../allowed-places.ts';
import type { JobForm, StartRequest } from '../api.ts';
import { formSchema, notFound, parseBody, type Site } from '../site.ts';

const startSchema = formSchema.extend({
  job: z.string(),
  out: z.string().min(1).optional(),
  outFormat: z.enum(['parquet', 'csv', 'jsonl', 'xlsx']).optional(),
}) satisfies z.ZodType<StartRequest>;

export function jobRoutes(site: Site): Hono {
  // A request picks from this list. It never gives a path to load.
  const references = async (): Promise<Map<string, string>> =>
    new Map([
      ...(site.jobFiles ?? []).map((file, index) => [`file:${index + 1}`, file] as const),
      ...(await listJobs()).map(({ name }) => [name, name] as const),
    ]);
  return new Hono()
    .get('/jobs', async (context) => {
      // A new loader sees a job file as it is now.
      const load = createJobLoader();
      const defaults = new Map(Object.entries((await loadProject())?.inputs ?? {}));
      const forms = [...(await references())].map(async ([id, reference]): Promise<JobForm> => {
        const job = await load(reference);
        const { inputs, params, ...rest } = describeJob(job);
        return {
          ...rest,
          id,
          reference,
          inputs: inputs.map((input) => ({ ...input, default: defaults.get(input.name) })),
          params: params.map((param) => ({ ...param, choices: choicesOf(job, param.name) })),
        };
      });
      return context.json(await Promise.all(forms));
    })
    .post('/runs', async (context) => {
      const { job: id, ...fields } = await parseBody(startSchema, context);
      const reference =
        (await references()).get(id) ?? notFound(`There is no job "${id}". Name your own files to \`pintail ui\`.`);
      const job = await createJobLoader()(reference);
      const params = parseParams(job, fields.params);
      const request = await allowedRequest(site, { ...fields, job: reference });
      // What is wrong with a field is better said on the form than in a failed run.
      sourceSpecs({ job, params, request: parseRequest(request) }).forEach(parseOptions);
      return context.json({ id: await site.start(request) });
    });
}

function choicesOf({ params }: Job, name: string): string[] | undefined {
  return z.toJSONSchema(params.shape[name], { io: 'input', unrepresentable: 'any' }).enum?.map(String);
}
