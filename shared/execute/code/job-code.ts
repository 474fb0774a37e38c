import { PintailError } from '../../errors.ts';
import type { Job } from '../../job/job.ts';
import type { MapReduceTable } from '../../job/map-reduce.ts';
import { parseParams } from '../../job/params.ts';
import { tablesOf } from '../../job/resolve.ts';
import type { CodeReference } from '../../protocol/task.ts';
import type { Runtime } from '../../runtime.ts';
import type { Session } from '../../sql/session.ts';

export interface JobCode {
  readonly job: Job;
  mapReduce(table: string): MapReduceTable;
}

/** What a task needs to call a job's functions. */
export interface CodeContext {
  readonly session: Session;
  readonly code: JobCode;
  readonly signal: AbortSignal | undefined;
}

export async function loadCode(runtime: Pick<Runtime, 'loadJob'>, reference: CodeReference): Promise<JobCode> {
  const job = await runtime.loadJob(reference.job);
  return {
    job,
    mapReduce(table) {
      const definition = tablesOf(job, { params: parseParams(job, reference.params), inputs: reference.inputs })[table];
      if (typeof definition === 'object' && definition.kind === 'mapReduce') return definition;
      throw new PintailError(`Job ${job.name} has changed since the run began: ${table} is no longer a mapReduce.`);
    },
  };
}
