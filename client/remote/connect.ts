import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { createExecutions, type Executions } from '../../shared/aws/executions.ts';
import { FOLDERS } from '../../shared/aws/layout.ts';
import { cancelRun } from '../../shared/coordinate/coordinator.ts';
import { PintailError, UsageError } from '../../shared/errors.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { createStore } from '../../shared/stores/create-store.ts';
import { joinUri, readJson } from '../../shared/stores/objects.ts';
import type { Runner } from '../runner.ts';
import { awsFailure, Stack } from './stack.ts';
import { uploadRequest } from './upload.ts';

const POLL_MS = { first: 300, max: 2000 };

/** A laptop's connection may drop for a while, and the run goes on regardless. */
const MAX_FAILED_POLLS = 30;

/** Runs on the deployed stack `<service>-<stage>`. */
export async function connect(stage: string, loadJob: Runtime['loadJob']): Promise<Runner> {
  const { home, limits, concurrency, pipelineArn } = await (await Stack.find(stage)).readSettings();
  const runtime: Runtime = {
    store: createStore(),
    home,
    tempFolder: tmpdir(),
    limits,
    billedMemoryBytes: limits.memoryBytes,
    concurrency,
    loadJob,
  };
  const executions = createExecutions(pipelineArn);

  // A run's first execution has the run's own name, but a name cannot be used twice.
  const resumeUri = (runId: string): string => joinUri(home, FOLDERS.scratch, '.resumed', `${runId}.json`);
  const latestExecution = async (runId: string): Promise<string> =>
    (await readJson<string>(runtime.store, resumeUri(runId))) ?? runId;
  const isAlive = async (runId: string): Promise<boolean> =>
    (await executions.describe(await latestExecution(runId)))?.running ?? false;

  return {
    runtime,
    isAlive,
    prepare: (request, say) => uploadRequest(runtime, request, say),

    async execute(name, input, signal) {
      if ('resume' in input) {
        if (await isAlive(input.resume)) throw new UsageError(`Run ${input.resume} is still running.`);
        await runtime.store.write(resumeUri(input.resume), JSON.stringify(name));
      }
      signal?.throwIfAborted();
      await executions.start(name, input).catch((error) => Promise.reject(awsFailure('start the run', error)));
      await waitForEnd(executions, name, signal);
    },

    async cancel(runId) {
      // An execution that has only just started has no run to mark yet.
      while (!(await runtime.store.stat(new RunLayout(runtime, runId).request))) {
        if (!(await isAlive(runId))) return;
        await sleep(POLL_MS.first);
      }
      // A run that has begun to publish is left to finish, or its output would be half replaced.
      if (await cancelRun(runtime, runId)) await executions.stop(await latestExecution(runId));
    },
  };
}

async function waitForEnd(executions: Executions, name: string, signal: AbortSignal | undefined): Promise<void> {
  for (let ms = POLL_MS.first, failures = 0; ; ms = Math.min(ms * 1.2, POLL_MS.max)) {
    await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
    let fault: unknown = new Error('it was not found');
    const execution = await executions.describe(name).catch((error) => {
      fault = error;
    });
    failures = execution ? 0 : failures + 1;
    if (failures > MAX_FAILED_POLLS) throw awsFailure(`follow execution ${name}, which may still be running`, fault);
    if (!execution || execution.running) continue;
    const { error } = execution;
    if (!error) return;
    throw error.name === 'UsageError' ? new UsageError(error.message) : new PintailError(error.message);
  }
}
