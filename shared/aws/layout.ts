import type { Step } from '../job/triggers.ts';

/** The top-level folders of a stack's bucket. functions/stack/ grants access by the same names. */
export const FOLDERS = {
  input: 'input',
  output: 'output',
  requests: 'requests',
  /** Bundled job files. No function can write here. */
  jobs: 'jobs',
  triggers: 'triggers',
  runs: 'runs',
  scratch: 'scratch',
  cache: 'cache',
} as const;

/** In a trigger's `out`, beside the tables. */
export const STATUS_FILE = '_STATUS.txt';

/** A trigger says `stack://folder` for the stack's own bucket, whose name is not known before a deploy. */
export function resolveStackUri(home: string, uri: string): string {
  return uri.replace(/^stack:\/\//, () => `${home}/`);
}

export function requestOf(home: string, step: Step): Step {
  const inputs = Object.entries(step.inputs).map(([name, uris]) => [
    name,
    uris.map((uri) => resolveStackUri(home, uri)),
  ]);
  return { ...step, inputs: Object.fromEntries(inputs), out: resolveStackUri(home, step.out) };
}
