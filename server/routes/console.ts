import { Hono } from 'hono';
import { z } from 'zod';
import { loadProject } from '../../client/project.ts';
import { explainRun } from '../../shared/coordinate/explain.ts';
import { isS3Uri } from '../../shared/stores/s3/uri.ts';
import { allowedRequest } from '../allowed-places.ts';
import type { QueryRequest, Sources } from '../api.ts';
import { findDataFiles } from '../data-files.ts';
import { formSchema, parseBody, type Site } from '../site.ts';

const querySchema = formSchema.extend({ sql: z.string().min(1) }) satisfies z.ZodType<QueryRequest>;

export function consoleRoutes(site: Site): Hono {
  const { runtime } = site.runner;
  return new Hono()
    .get('/sources', async (context) => {
      const files = await findDataFiles((site.inputFolders ?? []).filter((folder) => !isS3Uri(folder)));
      return context.json({ ...files, inputs: (await loadProject())?.inputs ?? {} } satisfies Sources);
    })
    .post('/run', async (context) => {
      return context.json({ id: await site.start(await allowedRequest(site, await parseBody(querySchema, context))) });
    })
    .post('/explain', async (context) => {
      const request = await allowedRequest(site, await parseBody(querySchema, context));
      return context.json(await explainRun({ ...runtime, signal: context.req.raw.signal }, request));
    });
}
