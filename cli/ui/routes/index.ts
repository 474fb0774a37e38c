import { Hono } from 'hono';
import type { About } from '../../../shared/ui/api.ts';
import type { Site } from '../site.ts';

/** Everything under /api. */
export function apiRoutes(site: Site): Hono {
  const about: About = { stage: site.stage ?? null, home: site.runner.runtime.home };
  const api = new Hono();
  api.get('/about', (context) => context.json(about));
  return api;
}
