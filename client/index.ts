/**
 * `pintail/client`: runs queries and jobs from a Node program, on this machine or on a deployed stack.
 * The engine is loaded by the first call, so an import costs nothing and changes nothing.
 */
import type { Job } from '../shared/job/job.ts';
import type { RunOptions } from './options.ts';
import type { Result } from './result.ts';

export type { RunRecord } from '../shared/protocol/record.ts';
export type { RunOptions } from './options.ts';
export type { Result, Row } from './result.ts';
export { RunError } from './run-error.ts';

/**
 * Runs one query, whose table is called `result`. Rejects with a `RunError` if the run fails.
 *
 * @example
 * const result = await sql('FROM t WHERE n > $n', { inputs: { t: 'data/' }, params: { n: 3 } });
 * console.log(await result.toArray());
 */
export async function sql(query: string, options: RunOptions = {}): Promise<Result> {
  const { call } = await import('./call.ts');
  return call({ sql: query }, options);
}

/**
 * Runs a job, given as an object from `defineJob`, by its name in the project, or by the path of its file.
 * Rejects with a `RunError` if the run fails.
 *
 * @example
 * const result = await run(totals, { inputs: { orders: 'orders/' } });
 * for await (const row of result.rows('totals')) console.log(row);
 *
 * @example
 * await run('totals', { stage: 'dev', out: 's3://shop/reports', signal: AbortSignal.timeout(600_000) });
 */
export async function run(job: Job | string, options: RunOptions = {}): Promise<Result> {
  const { call } = await import('./call.ts');
  return call({ job }, options);
}
