import { vi } from 'vitest';
import { createTrigger } from '../../functions/trigger.ts';
import { defineConfig, defineJob, z } from '../../shared/index.ts';
import { bridgeEvent, uploadEvent } from '../support/events.ts';
import { memoryStore } from './memory-store.ts';

export const HOME = 's3://bucket';

const inputs = { rows: {}, list: { optional: true }, extra: { optional: true } };
const jobs = [
  ...['count', 'sum'].map((name) => defineJob({ name, inputs, tables: {} })),
  defineJob({ name: 'clean', params: z.object({ k: z.number() }), inputs: { ...inputs, list: {} }, tables: {} }),
];

const COUNT = { job: 'count', inputs: { rows: 'stack://input/set/rows/' }, out: 'stack://output/set/count' };

export const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

/**
 * S3, Lambda and Step Functions around the real trigger handler, under fake timers. Calls take a random time, and may
 * kill their caller before or after they take effect. A run lists its input, works, and publishes without any guard.
 */
export function createWorld({
  seed = 1,
  killRate = 0,
  runSeconds = 30,
  publishSeconds = 0,
  eventSeconds = 2,
  deliveries = 2,
  instant,
  triggers = { set: { on: { upload: 'stack://input/set/' }, ...COUNT } },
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
    const under = (prefix) => [...objects.keys()].filter((uri) => uri.startsWith(prefix));
    const listed = under(input.inputs.rows[0]);
    await sleep(random() * runSeconds);
    // Two new files come in, slowly, and only then do the old ones go.
    const old = under(`${input.out}/result/`);
    for (const part of [0, 1]) {
      change(`${input.out}/result/part-${part}-${published.length}.parquet`, String(listed.length));
      await sleep(publishSeconds);
    }
    for (const uri of old) change(uri, undefined);
    published.push({ job: input.job, files: listed.length, read: listed.map((uri) => objects.get(uri)) });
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
    loadJob: async (name) => jobs.find((job) => job.name === name),
    runs,
    batches,
    triggers: defineConfig({ jobs, triggers }).triggers,
    settleSeconds: 10,
  });
  const invoke = (event) =>
    trigger(event).catch((error) => (error.message === 'killed' ? invoke(event) : Promise.reject(error)));

  const deliver = (event) => {
    for (let delivery = 0; delivery < deliveries; delivery++) {
      inBackground(() => sleep(random() ** 4 * eventSeconds).then(() => invoke(event)));
    }
  };
  /** Writes or deletes an object. Other buckets than the stack's tell of it through EventBridge. */
  const change = (uri, content) => {
    if (content === undefined) objects.delete(uri);
    else objects.set(uri, content);
    if (uri.startsWith(`${HOME}/`)) deliver(uploadEvent({ uri, size: 0, version: 'v' }));
    else deliver(bridgeEvent(uri, content === undefined ? 'Object Deleted' : 'Object Created'));
  };

  return {
    objects,
    published,
    random,
    runs: runs.all,
    batches: batches.all,
    upload: (key) => change(key.includes('://') ? key : `${HOME}/${key}`, ''),
    remove: (uri) => change(uri, undefined),
    tick: (scheduled) => deliver({ scheduled }),
    /** Moves the clock until `script` and all that it set off are done. */
    async play(script) {
      const played = inBackground(script);
      while (busy > 0) await vi.advanceTimersByTimeAsync(1000);
      await played;
    },
  };
}
