import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { paramsAsJson } from '../shared/job/params.ts';
import { parseRequest, type Request, type RequestInput } from '../shared/job/request.ts';
import { resolveRequest } from '../shared/job/resolve.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { listRuns, readRun } from '../shared/runs/read.ts';
import type { Site } from './site.ts';

/** Starts a request only if no run has answered it or is doing so, whichever server started that run. */
export class ReusedRuns {
  readonly #site: Site;
  readonly #known = new Map<string, string>();
  /** Requests take turns, or two at once would both start a run. */
  readonly #inTurn = pLimit(1);

  constructor(site: Site) {
    this.#site = site;
  }

  runFor(request: RequestInput): Promise<string> {
    return this.#inTurn(async () => {
      const key = JSON.stringify(request);
      const known = this.#known.get(key);
      if (known && (await this.#isUsable(await readRun(this.#site.runner.runtime, known)))) return known;
      const id = (await this.#findEarlier(parseRequest(request))) ?? (await this.#site.start(request));
      this.#known.set(key, id);
      return id;
    });
  }

  async #findEarlier(request: Request): Promise<string | undefined> {
    const { runtime } = this.#site.runner;
    const { job, params } = await resolveRequest(runtime, request);
    const wanted = [job.name, request.sql ?? null, paramsAsJson(params), request.inputs];
    for (const run of await listRuns(runtime)) {
      const inputs = Object.fromEntries(run.inputs.map(({ name, uris }) => [name, uris]));
      const isSame = isDeepStrictEqual([run.job, run.sql, run.params, inputs], wanted);
      if (isSame && (await this.#isUsable(run))) return run.id;
    }
    return undefined;
  }

  async #isUsable(run: RunRecord | undefined): Promise<boolean> {
    if (run?.status !== 'running') return run?.status === 'succeeded';
    return (await this.#site.runner.isAlive?.(run.id)) ?? true;
  }
}
