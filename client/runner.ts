import type { RequestInput } from '../shared/job/request.ts';
import type { Runtime } from '../shared/runtime.ts';
import { createJobLoader } from './local/load-job.ts';
import { createLocalRunner, type LocalOptions } from './local/runner.ts';

export type ExecutionInput = RequestInput | { readonly resume: string };

/** Where runs happen: this machine, or a deployed stack. */
export interface Runner {
  /** For reading runs and their tables, and for `explainRun`. */
  readonly runtime: Runtime;
  /** Uploads the request's local files if the runner is remote, and gives the request to run. `say` reports uploads. */
  prepare(request: RequestInput, say: (line: string) => void): Promise<RequestInput>;
  /**
   * Runs the state machine to its end, and rejects with the cause if it fails. When `signal` aborts it rejects with the
   * signal's reason: a local execution has then stopped, and a deployed one goes on.
   */
  execute(name: string, input: ExecutionInput, signal?: AbortSignal): Promise<void>;
  cancel(runId: string): Promise<void>;
  /** Whether anything still works on a run that is recorded as running. Absent where that cannot be told. */
  isAlive?(runId: string): boolean | Promise<boolean>;
}

/** The project's deployed stack of that stage, or this machine when there is no stage. */
export async function openRunner(stage?: string, local: LocalOptions = {}): Promise<Runner> {
  if (stage === undefined) return createLocalRunner({ threads: true, ...local });
  const { connect } = await import('./remote/connect.ts');
  return connect(stage, createJobLoader());
}
