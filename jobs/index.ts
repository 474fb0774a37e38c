import type { Job } from 'pintail';
import aemetHeatWaves from './aemet-heat-waves/job.ts';
import qclcdClean from './qclcd-clean/job.ts';
import qclcdClusters from './qclcd-clusters/job.ts';
import qclcdSeries from './qclcd-series/job.ts';

/** The jobs that the command and the deployed functions know by name. */
export const jobs: readonly Job[] = [aemetHeatWaves, qclcdClean, qclcdSeries, qclcdClusters];
