import type { Job } from 'pintail';
import clean from './clean/job.ts';
import clusters from './clusters/job.ts';
import series from './series/job.ts';

export const jobs: readonly Job[] = [clean, series, clusters];
