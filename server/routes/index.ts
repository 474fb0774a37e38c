import { Hono } from 'hono';
import { climateRoutes } from '../../studies/climate/server/routes.ts';
import type { About } from '../api.ts';
import type { Site } from '../site.ts';
import { jobRoutes } from './jobs.ts';
import { runRoutes } from './runs.ts';
import { tableRoutes } from './tables.ts';

/** Everything under /api. */
export function apiRoutes(site: Site): Hono {
  const about: About = { stage: site.stage ?? null, home: site.runner.runtime.home };
  const api = new Hono();
  api.get('/about', (context) => context.json(about));
  api.route('/', jobRoutes(site));
  api.route('/runs', runRoutes(site));
  api.route('/runs', tableRoutes(site));
  api.route('/climate', climateRoutes(site));
  return api;
}
