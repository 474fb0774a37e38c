import type { Job } from 'pintail';
import heatWaves from './heat-waves/job.ts';
import hottestYear from './hottest-year/job.ts';
import ingest from './ingest/job.ts';

export const jobs: readonly Job[] = [ingest, hottestYear, heatWaves];
