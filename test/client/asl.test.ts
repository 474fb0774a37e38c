import { expect, test } from 'vitest';
import { execute } from '../../client/local/asl/interpreter.ts';

const named = (name) => Object.assign(new Error(`${name} happened`), { name });
const only = (state, others = {}) => ({ StartAt: 'First', States: { First: state, ...others } });
const run = (machine, input, invoke = async (_, event) => event, signal = undefined) =>
  execute(machine, input, { context: { Execution: { Name: 'r' } }, invoke, retryDelayMs: 0, signal });
const TASK = { Type: 'Task', Resource: 'f', End: true };
const CAUGHT = { Catch: [{ ErrorEquals: ['States.ALL'], ResultPath: '$.caught', Next: 'Done' }] };
const DONE = { Done: { Type: 'Succeed' } };

test('parameters are filled from the input and the context, and the result is put in its place', async () => {
  const Parameters = { a: 1, b: { 'run.$': '$$.Execution.Name' }, 'c.$': "States.Format('f-{}', $.x.y)" };
  expect(await run(only({ ...TASK, Parameters, ResultPath: '$.x.z', OutputPath: '$.x' }), { x: { y: '$&' } })).toEqual({
    y: '$&',
    z: { a: 1, b: { run: 'r' }, c: 'f-$&' },
  });
});

test('each retrier counts its own attempts, and a spent one does not hand over to a later one', async () => {
  const errors = ['A', 'B', 'B', 'A', 'never thrown'];
  const Retry = [{ ErrorEquals: ['A'], MaxAttempts: 1 }, { ErrorEquals: ['States.ALL'] }];
  const output = await run(only({ ...TASK, Retry, ...CAUGHT }, DONE), { n: 1 }, () =>
    Promise.reject(named(errors.shift())),
  );
  expect(output).toEqual({ n: 1, caught: { Error: 'A', Cause: 'A happened' } });
  expect(errors).toEqual(['never thrown']);
});

test('a path that finds nothing fails the execution, whatever it catches', async () => {
  const machine = only({ ...TASK, Parameters: { 'a.$': '$.missing' }, ...CAUGHT }, DONE);
  await expect(run(machine, {})).rejects.toMatchObject({ name: 'States.Runtime' });
});

test('a Map keeps its order and its limit, and starts nothing after a failure', async () => {
  const map = {
    Type: 'Map',
    ItemsPath: '$.items',
    MaxConcurrencyPath: '$.limit',
    ItemProcessor: only(TASK),
    End: true,
  };
  expect(await run(only(map), { items: [3, 1, 2], limit: 0 })).toEqual([3, 1, 2]);
  const started = [];
  const failAtTwo = async (_, item) => {
    started.push(item);
    if (item === 2) throw named('Two');
  };
  await expect(run(only(map), { items: [1, 2, 3], limit: 1 }, failAtTwo)).rejects.toMatchObject({ name: 'Two' });
  expect(started).toEqual([1, 2]);
});

test('an abort does not wait for the call that is under way', async () => {
  const controller = new AbortController();
  const running = run(only(TASK), {}, () => new Promise(() => {}), controller.signal);
  controller.abort(named('Stopped'));
  await expect(running).rejects.toMatchObject({ name: 'Stopped' });
});

test('what it cannot interpret is refused, not passed over', async () => {
  await expect(run(only({ ...TASK, InputPath: '$.a' }), {})).rejects.toThrow('does not know InputPath');
});
