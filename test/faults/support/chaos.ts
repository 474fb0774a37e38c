import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { runStateMachine } from '../../../client/local/state-machine.ts';
import { createCoordinator } from '../../../functions/coordinator.ts';
import { createMapper } from '../../../functions/mapper.ts';
import { createReducer } from '../../../functions/reducer.ts';

const HANDLERS = { Coordinator: createCoordinator, Mapper: createMapper, Reducer: createReducer };
/** Fewer than the state machine's retries, so that a run always has a way through. */
const MAX_FAULTS_IN_A_ROW = 3;
const FAULTS = [
  'throttle',
  'duplicate',
  'late duplicate',
  'kill',
  'zombie',
  'before',
  'after',
  'after',
  'cut',
  'timeout',
];

export const named = (name, message = name) => Object.assign(new Error(message), { name });

/** Depends on its arguments alone, so that a call meets the same fault however calls interleave. */
function pick(count, ...key) {
  return createHash('sha256').update(JSON.stringify(key)).digest().readUInt32BE() % count;
}

/** `around(method, call)` stands in for each request. */
export function wrapStore(store, around) {
  const wrapped = ['stat', 'read', 'write', 'claim', 'copy', 'remove'].map((method) => [
    method,
    (...args) => around(method, () => store[method](...args), args),
  ]);
  return {
    ...Object.fromEntries(wrapped),
    async *list(folder) {
      yield* await around('list', async () => store.list(folder), [folder]);
    },
    // As on S3, every byte goes through `read`.
    localPath: () => undefined,
  };
}

function cutShort(body) {
  return Readable.from(
    (async function* () {
      const bytes = Buffer.concat(await body.toArray());
      yield bytes.subarray(0, bytes.length >> 1);
      throw Object.assign(new Error('aborted'), { code: 'ECONNRESET' });
    })(),
  );
}

/** Runs the real state machine and handlers under the seed's faults, then lets every zombie finish. Counts them in `seen`. */
export async function runInChaos(runtime, id, input, seed, seen) {
  const tries = new Map();
  const failures = new Map();
  const background = [];
  const sleepers = new Set();
  let clock = 0;
  const note = (what) => seen.set(what, (seen.get(what) ?? 0) + 1);
  const sleep = (calls) =>
    new Promise((wake) => (clock === Infinity ? wake() : sleepers.add({ at: clock + calls, wake })));
  const tick = (calls) => {
    clock += calls;
    for (const sleeper of sleepers) if (sleeper.at <= clock && sleepers.delete(sleeper)) sleeper.wake();
  };
  const detach = (call) => background.push(call.catch(() => {}));

  // As on Lambda, a call often gets the process, and so the caches, of an earlier one that has ended.
  const idle = [];
  const inSandbox = (around, isCold, call) => {
    const sandbox = (!isCold && idle.pop()) || {
      store: wrapStore(runtime.store, (...args) => sandbox.around(...args)),
    };
    sandbox.around = around;
    return call(sandbox.store).then((result) => idle.push(sandbox) && result);
  };

  const attempt = (name, event, key) => {
    const kind = name === 'Coordinator' ? 'coordinator' : 'task';
    const call = (around = (_, request) => request()) =>
      inSandbox(around, roll(4, 'cold') === 0, (store) =>
        HANDLERS[name]({ ...runtime, store })(structuredClone(event)),
      );
    const roll = (count, what) => pick(count, seed, key, tries.get(key), what);
    const spared = (failures.get(key) ?? 0) >= MAX_FAULTS_IN_A_ROW || roll(100, 'any') >= 35;
    const fault = spared ? 'none' : FAULTS[roll(FAULTS.length, 'which')];
    const delay = roll(16, 'delay');
    const hit = () => note(`${kind} ${fault}`);

    if (fault === 'none' || (fault === 'timeout' && failures.get(key))) return call();
    if (fault === 'throttle') {
      hit();
      return Promise.reject(named('Lambda.TooManyRequestsException'));
    }
    if (fault.endsWith('duplicate')) {
      hit();
      detach(fault === 'duplicate' ? call() : sleep(delay).then(() => call()));
      return call();
    }

    const aimedAt = { after: ['write', 'claim', 'copy', 'remove'], cut: ['read'] }[fault];
    let left = roll(aimedAt ? (kind === 'task' ? 3 : 7) : kind === 'task' ? 8 : 20, 'when');
    let frozen: Promise<unknown> | undefined;
    return new Promise((resolve, reject) => {
      const running = call(async (method, request) => {
        if ((aimedAt && !aimedAt.includes(method)) || left-- !== 0) return frozen ? frozen.then(request) : request();
        hit();
        if (fault === 'cut') return cutShort(await request());
        if (fault === 'after') await request();
        if (fault === 'before' || fault === 'after') throw named('InternalError');
        reject(named(fault === 'timeout' ? 'Sandbox.Timedout' : 'Runtime.ExitError'));
        // None of a dead process's later requests land, not even those that would clean up.
        frozen = fault === 'zombie' ? sleep(delay) : Promise.reject(named('Dead'));
        return frozen.then(request);
      });
      detach(running.then(resolve, reject));
    });
  };

  const invoker = (name) => async (event) => {
    tick(1);
    const key = event.task?.replace(/^[^/]*/, stageNumber) ?? event.action;
    tries.set(key, (tries.get(key) ?? 0) + 1);
    try {
      const result = await attempt(name, event, key);
      failures.delete(key);
      return result;
    } catch (error) {
      failures.set(key, (failures.get(key) ?? 0) + 1);
      throw error;
    }
  };
  // A stage's id covers the paths of its inputs, which differ between test runs.
  const stages = [];
  const stageNumber = (stage) => String(stages.includes(stage) ? stages.indexOf(stage) : stages.push(stage) - 1);

  try {
    const functions = Object.fromEntries(Object.keys(HANDLERS).map((name) => [name, invoker(name)]));
    await runStateMachine(id, input, functions, { retryDelayMs: 0 });
  } finally {
    tick(Infinity);
    await Promise.all(background);
  }
}
