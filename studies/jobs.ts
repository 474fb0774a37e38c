/** `pintail/studies`: each study's jobs, for the `jobs` of a project's configuration. */
import type { Job } from 'pintail';
import { jobs as aemet } from './aemet/jobs.ts';
import { jobs as climate } from './climate/jobs.ts';
import exoplanetEsi from './exoplanets/job.ts';
import { jobs as f1 } from './f1/jobs.ts';
import ghcnWarehouse from './ghcn/job.ts';
import kmeansOfAnyTable from './kmeans/job.ts';

export { aemet, climate, f1 };
export const ghcn: readonly Job[] = [ghcnWarehouse];
export const exoplanets: readonly Job[] = [exoplanetEsi];
export const kmeans: readonly Job[] = [kmeansOfAnyTable];

export const jobs: readonly Job[] = [...aemet, ...f1, ...ghcn, ...climate, ...exoplanets, ...kmeans];
