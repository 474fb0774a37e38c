/** The entry point of a thread that runs tasks, one at a time, with the same handlers as the main thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { createMapper } from '../../functions/mapper.ts';
import { createReducer } from '../../functions/reducer.ts';
import { PintailError, required } from '../../shared/errors.ts';
import type { TaskRef } from '../../shared/protocol/turn.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { stopUsingPipes } from '../../shared/sources/bytes/feed.ts';
import { createStore } from '../../shared/stores/create-store.ts';
import { createJobLoader } from './load-job.ts';
import type { ThreadReply, ThreadRequest, ThreadSettings } from './threads.ts';

const port = required(parentPort, 'the main thread');
const { digest, embedded, ...settings }: ThreadSettings = workerData;
if (embedded) stopUsingPipes();
const interrupt = new AbortController();
const loadJob = createJobLoader();

const runtime: Runtime = {
  ...settings,
  store: createStore(),
  signal: interrupt.signal,
  async loadJob(reference) {
    const job = await loadJob(reference);
    if (job.digest !== digest) throw new PintailError(`${reference} changed during the run. Start the run again.`);
    return job;
  },
};
const handlers = { mapper: createMapper(runtime), reducer: createReducer(runtime) };

port.on('message', async (request: ThreadRequest) => {
  if (request === 'stop') {
    interrupt.abort();
    port.unref();
    return;
  }
  const reply = await handlers[(request.event as TaskRef).role](request.event).then(
    (result): ThreadReply => ({ result }),
    ({ name, message }: Error): ThreadReply => ({ error: { name, message } }),
  );
  port.postMessage(reply);
});
