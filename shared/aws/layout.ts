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
