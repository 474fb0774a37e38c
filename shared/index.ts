/** The public API: what `import ... from 'pintail'` gives a job. */

export { z } from 'zod';
export { defineJob } from './job/define-job.ts';
export type { InputDefinition, Job, JobDefinition, TableContext } from './job/job.ts';
