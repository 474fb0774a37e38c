import type { Job } from 'pintail';

/** The jobs that the command and the deployed functions know by name. */
export const jobs: readonly Job[] = [];
