import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { MB } from '../shared/bytes.ts';
import { PintailError, UsageError } from '../shared/errors.ts';
import { type Asset, loadAssets } from './assets.ts';
import { guard } from './guard.ts';
import { Launcher } from './launcher.ts';
import { OpenTables } from './open-tables.ts';
import { apiRoutes } from './routes/index.ts';
import { notFound, type Site, type SiteOptions } from './site.ts';

const HOST = '127.0.0.1';

export interface UiServer {
  readonly url: string;
  /** Also stops the local runs that it started, which can be resumed. */
  close(): Promise<void>;
}

/** Port 0 takes any that is free. */
export async function startServer(options: SiteOptions, port: number): Promise<UiServer> {
  const closing = new AbortController();
  const launcher = new Launcher(options.runner, closing.signal);
  const tables = new OpenTables({ ...options.runner.runtime, signal: closing.signal });
  const app = await createApp({ ...options, tables, start: (input) => launcher.start(input) }, await loadAssets());
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  await once(server.listen(port, HOST), 'listening');
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}`,
    async close() {
      closing.abort();
      server.close();
      server.closeAllConnections();
      await Promise.all([launcher.settled(), tables.close()]);
    },
  };
}

async function createApp(site: Site, assets: ReadonlyMap<string, Asset>): Promise<Hono> {
  const serve = (context: Context, name: string): Response => {
    const { type, text } = assets.get(name) ?? notFound('There is no such file.');
    return context.body(text, 200, { 'content-type': type });
  };
  const tooLarge = (context: Context): Response => context.json({ error: 'A request may be 1 MB at most.' }, 413);
  return new Hono()
    .use(guard, bodyLimit({ maxSize: MB, onError: tooLarge }))
    .get('/', (context) => serve(context, 'index.html'))
    .get('/assets/:name', (context) => serve(context, context.req.param('name')))
    .route('/api', await apiRoutes(site))
    .notFound((context) => context.json({ error: 'There is no such address.' }, 404))
    .onError((error, context) => context.json({ error: error.message }, statusFor(error)));
}

function statusFor(error: Error): HTTPException['status'] {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof UsageError) return 400;
  return error instanceof PintailError ? 422 : 500;
}
