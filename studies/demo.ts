import { randomLcg } from 'd3-random';
import type { TriggeredJob } from '../functions/triggers/table.ts';
import type { RequestInput } from '../shared/job/request.ts';

/** Gives numbers from 0 up to 1, the same ones each time. */
export type Random = () => number;

/** File contents by relative path. A name that ends in `.gz` is gzipped when it is written. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** Its inputs are paths among the study's files, or tables that an earlier run wrote. */
export interface DemoRun extends TriggeredJob {
  /** The table to print. */
  readonly show: string;
}

/** The default export of `studies/<study>/demo.ts`. */
export interface Demo {
  /** Small synthetic files in the publisher's format. */
  readonly files: (random: Random) => Files;
  readonly runs: readonly DemoRun[];
}

/** By study. Loaded on demand, and never by a job, so that neither start-up nor the deployed functions carry them. */
export const demos: Readonly<Record<string, () => Promise<{ default: Demo }>>> = {
  aemet: () => import('./aemet/demo.ts'),
  exoplanets: () => import('./exoplanets/demo.ts'),
  f1: () => import('./f1/demo.ts'),
  ghcn: () => import('./ghcn/demo.ts'),
  kmeans: () => import('./kmeans/demo.ts'),
  qclcd: () => import('./climate/demo.ts'),
};

export function demoFiles({ files }: Demo): Files {
  return files(randomLcg(0.201));
}

/** The request for a run whose files are below the URI `input`, and that writes to `<output>/<job>`. */
export function demoRequest({ show, inputs, ...run }: DemoRun, input: string, output: string): RequestInput {
  const uris = Object.entries(inputs).map(([name, from]) => {
    return [name, typeof from === 'string' ? `${input}/${from}` : `${output}/${from.job}/${from.table}/`];
  });
  return { ...run, inputs: Object.fromEntries(uris), out: `${output}/${run.job}`, keep: [show] };
}
