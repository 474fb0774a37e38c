import { vi } from 'vitest';
import { createTrigger } from '../../functions/trigger.ts';
import { defineJob } from '../../shared/index.ts';
import { uploadEvent } from '../support/events.ts';
import { memoryStore } from './memory-store.ts';

export const HOME = 's3://bucket';

const job = defineJob({ name: 'any', inputs: { rows: {}, list: {}, extra: { optional: true } }, tables: {} });

export const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

/**
 * S3, Lambda and Step Functions around the real trigger handler, under fake timers. Calls take a random time, and may
 * kill their caller before or after they take effect. A run lists its input, works, and publishes without any guard.
 */
export function createWorld({
  seed = 1,
  killRate = 0,
  runSeconds = 30,
  eventSeconds = 2,
  deliveries = 2,
  instant,
  jobs,
}) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const mayDie = () => {
    if (random() < killRate) throw new Error('killed');
  };
  const around = async (call) => {
    if (!instant) await sleep(random() * 0.2);
    mayDie();
    const result = call();
    mayDie();
    return result;
  };

  let busy = 0;
  const inBackground = async (work) => {
    busy++;
    await work().finally(() => busy--);
  };
  const machine = (run) => {
    const all = new Map();
    const start = (name, input) => {
      if (all.has(name)) return all.get(name).running ? 'started' : 'taken';
      const execution = { input, running: true, error: null };
      all.set(name, execution);
      inBackground(() => run(execution).finally(() => Object.assign(execution, { running: false })));
      return 'started';
    };
    const describe = (name) => all.get(name) && { ...all.get(name) };
    return { all, start: (...call) => around(() => start(...call)), describe: (name) => around(() => describe(name)) };
  };

  const objects = new Map();
  const published = [];
  const runs = machine(async ({ input }) => {
    const listed = [...objects.keys()].filter((uri) => uri.startsWith(input.inputs.rows));
    await sleep(random() * runSeconds);
    objects.set(`${input.out}/result/part-0.parquet`, '');
    published.push({ job: input.job, files: listed.length });
  });
  const batches = machine(async (execution) => {
    for (let step = await invoke(execution.input); step.next === 'wait'; step = await invoke(step)) {
      await sleep(step.seconds);
      if (!execution.running) return;
    }
  });
  const trigger = createTrigger({
    store: memoryStore(objects, around),
    home: HOME,
    loadJob: async () => job,
    runs,
    batches,
    triggers: { set: jobs ?? [{ job: 'count', inputs: { rows: 'rows/' } }] },
    settleSeconds: 10,
  });
  const invoke = (event) =>
    trigger(event).catch((error) => (error.message === 'killed' ? invoke(event) : Promise.reject(error)));

  return {
    objects,
    published,
    random,
    runs: runs.all,
    batches: batches.all,
    upload(key) {
      objects.set(`${HOME}/${key}`, '');
      const event = uploadEvent({ uri: `${HOME}/${key}`, size: 0, version: 'v' });
      for (let delivery = 0; delivery < deliveries; delivery++) {
        inBackground(() => sleep(random() ** 4 * eventSeconds).then(() => invoke(event)));
      }
    },
    /** Moves the clock until `script` and all that it set off are done. */
    async play(script) {
      const played = inBackground(script);
      while (busy > 0) await vi.advanceTimersByTimeAsync(1000);
      await played;
    },
  };
}
