import { Hono } from 'hono';
import type { About } from '../api.ts';
import { createExplorerHost } from '../explorer-host.ts';
import type { Site } from '../site.ts';
import { consoleRoutes } from './console.ts';
import { jobRoutes } from './jobs.ts';
import { runRoutes } from './runs.ts';
import { tableRoutes } from './tables.ts';

/** Everything under /api. */
export async function apiRoutes(site: Site): Promise<Hono> {
  const { explorers = [] } = site;
  const about: About = {
    stage: site.stage ?? null,
    home: site.runner.runtime.home,
    explorers: explorers.map(({ name, label, runLink }) => ({ name, label, runLink })),
  };
  const api = new Hono();
  api.get('/about', (context) => context.json(about));
  api.route('/', jobRoutes(site));
  api.route('/console', consoleRoutes(site));
  api.route('/runs', runRoutes(site));
  api.route('/runs', tableRoutes(site));
  for (const { name, routes } of explorers) api.route(`/${name}`, await routes(createExplorerHost(site)));
  return api;
}
