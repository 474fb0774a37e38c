import type { Job } from 'pintail';
import aemetHeatWaves from './aemet/heat-waves/job.ts';
import aemetHottestYear from './aemet/hottest-year/job.ts';
import aemetIngest from './aemet/ingest/job.ts';
import qclcdClean from './climate/clean/job.ts';
import qclcdClusters from './climate/clusters/job.ts';
import qclcdSeries from './climate/series/job.ts';
import exoplanetEsi from './exoplanets/job.ts';
import f1BestSeasons from './f1/best-seasons/job.ts';
import f1ConsistentDrivers from './f1/consistent-drivers/job.ts';
import f1DominantConstructors from './f1/dominant-constructors/job.ts';
import f1DominantDrivers from './f1/dominant-drivers/job.ts';
import f1DriverTeams from './f1/driver-teams/job.ts';
import f1Season from './f1/season/job.ts';
import ghcnWarehouse from './ghcn/job.ts';
import kmeans from './kmeans/job.ts';

/** The jobs that the command and the deployed functions know by name. */
export const jobs: readonly Job[] = [
  aemetIngest,
  aemetHottestYear,
  aemetHeatWaves,
  f1DriverTeams,
  f1ConsistentDrivers,
  f1DominantConstructors,
  f1DominantDrivers,
  f1Season,
  f1BestSeasons,
  ghcnWarehouse,
  qclcdClean,
  qclcdSeries,
  qclcdClusters,
  exoplanetEsi,
  kmeans,
];
