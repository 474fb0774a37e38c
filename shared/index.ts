/** The public API: what `import ... from 'pintail'` gives a job or a project's configuration. */

export { z } from 'zod';
export type { Chart } from './job/charts/chart.ts';
export { type Config, type ConfigDefinition, defineConfig } from './job/config.ts';
export { defineFunction } from './job/define-function.ts';
export { defineJob } from './job/define-job.ts';
export type { InputDefinition, Job, JobDefinition, TableContext } from './job/job.ts';
export { centersOf, kmeans } from './job/kmeans.ts';
export { mapReduce } from './job/map-reduce.ts';
export type { TriggerDefinition } from './job/triggers.ts';
