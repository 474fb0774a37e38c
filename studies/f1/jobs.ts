import type { Job } from 'pintail';
import bestSeasons from './best-seasons/job.ts';
import consistentDrivers from './consistent-drivers/job.ts';
import dominantConstructors from './dominant-constructors/job.ts';
import dominantDrivers from './dominant-drivers/job.ts';
import driverTeams from './driver-teams/job.ts';
import season from './season/job.ts';

export const jobs: readonly Job[] = [
  driverTeams,
  consistentDrivers,
  dominantConstructors,
  dominantDrivers,
  season,
  bestSeasons,
];
