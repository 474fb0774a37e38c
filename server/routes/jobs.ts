import { Hono } from 'hono';
import { z } from 'zod';
import { describeJob } from '../../client/describe-job.ts';
import { createJobLoader } from '../../client/local/load-job.ts';
import { listJobs } from '../../client/project.ts';
import { UsageError } from '../../shared/errors.ts';
import type { Job } from '../../shared/job/job.ts';
import { parseParams } from '../../shared/job/params.ts';
import { allowedInputs } from '../allowed-inputs.ts';
import type { JobForm, StartRequest } from '../api.ts';
import { notFound, parse, type Site } from '../site.ts';

const startSchema = z.strictObject({
  job: z.string(),
  inputs: z.record(z.string(), z.array(z.string().min(1)).min(1)).default({}),
  params: z.record(z.string(), z.string()).default({}),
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
      const forms = [...(await references())].map(async ([id, reference]): Promise<JobForm> => {
        const job = await load(reference);
        const { params, ...rest } = describeJob(job);
        return {
          ...rest,
          id,
          reference,
          params: params.map((param) => ({ ...param, choices: choicesOf(job, param.name) })),
        };
      });
      return context.json(await Promise.all(forms));
    })
    .post('/runs', async (context) => {
      const { job: id, inputs, params } = parse(startSchema, await context.req.json().catch(() => undefined));
      const reference =
        (await references()).get(id) ?? notFound(`There is no job "${id}". Name your own files to \`pintail ui\`.`);
      const job = await createJobLoader()(reference);
      parseParams(job, params);
      for (const [name, { optional }] of Object.entries(job.inputs)) {
        if (!optional && !Object.hasOwn(inputs, name))
          throw new UsageError(`Job ${job.name} needs the input "${name}".`);
      }
      return context.json({
        id: await site.start({ job: reference, inputs: await allowedInputs(site, inputs), params }),
      });
    });
}

function choicesOf({ params }: Job, name: string): string[] | undefined {
  return z.toJSONSchema(params.shape[name], { io: 'input', unrepresentable: 'any' }).enum?.map(String);
}
