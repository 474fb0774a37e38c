import pLimit from 'p-limit';
import { vi } from 'vitest';
import { runStateMachine } from '../../client/local/state-machine.ts';
import { createHandlers } from '../../functions/lambda/handlers.ts';
import { refusal, startS3Server } from '../stores/s3-server.ts';
import { isAllowed, permissionsFor } from './policies.ts';

/**
 * The handlers that Lambda calls, in this process, against an S3 and a Step Functions that enforce their roles. One
 * function runs at a time, so each request has a known sender.
 */
export async function startEnforcedStack(stack, buckets, tempFolder) {
  const handlers = createHandlers(stack.config);
  const s3 = await startS3Server(buckets);
  const environment = { AWS_ENDPOINT_URL: s3.endpoint, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: 1024, TMPDIR: tempFolder };
  for (const [name, value] of Object.entries({ ...stack.functions.mapper.environment, ...environment }))
    vi.stubEnv(name, String(value));

  const [denied, used, logs, executions] = [[], new Set(), [], new Map()];
  const oneAtATime = pLimit(1);
  let caller;
  const invoke = (name, event) =>
    oneAtATime(async () => {
      caller = name;
      const write = vi.spyOn(process.stdout, 'write').mockImplementation((line) => logs.push(line));
      try {
        return await handlers[name](event, { awsRequestId: name, getRemainingTimeInMillis: () => 900_000 });
      } finally {
        write.mockRestore();
        caller = undefined;
      }
    });

  const runPipeline = (name, input) => {
    const bound = (callee) => (event) => invoke(callee, event);
    const functions = { Coordinator: bound('coordinator'), Mapper: bound('mapper'), Reducer: bound('reducer') };
    return runStateMachine(name, input, functions, { retryDelayMs: 0 });
  };
  const runBatch = async (_name, input) => {
    for (let step = input; step.next !== 'done'; ) step = await invoke('trigger', step);
  };

  function stepFunctions({ stateMachineArn, executionArn, name, input }) {
    const reply = (status, body) => ({ status, body: JSON.stringify(body) });
    if (executionArn) {
      const found = executions.get(executionArn.split(':').at(-1));
      return found ? reply(200, found) : reply(400, { __type: 'ExecutionDoesNotExist' });
    }
    if (executions.has(name)) return reply(400, { __type: 'ExecutionAlreadyExists' });
    executions.set(name, { status: 'RUNNING' });
    (stateMachineArn.endsWith('_uploads') ? runBatch : runPipeline)(name, JSON.parse(input)).then(
      () => executions.set(name, { status: 'SUCCEEDED' }),
      (error) => executions.set(name, { status: 'FAILED', error: error.name, cause: error.message }),
    );
    return reply(200, {});
  }

  s3.intercept = (call, answer) => {
    const role = caller && stack.functions[caller].role.replace('.Arn', '');
    for (const [action, resource] of role ? permissionsFor(call, s3.objects.has(`${call.bucket}/${call.key}`)) : []) {
      used.add(`${caller} ${action}`);
      if (isAllowed(stack, role, action, resource)) continue;
      denied.push(`${caller} ${action} ${resource}`);
      return refusal(403, 'AccessDenied');
    }
    return call.headers['x-amz-target'] ? stepFunctions(JSON.parse(call.body)) : answer();
  };

  const isIdle = () => [...executions.values()].every(({ status }) => status !== 'RUNNING');
  const settled = () => vi.waitUntil(isIdle, { timeout: 100_000, interval: 20 });
  return { s3, invoke, settled, executions, denied, used, logs };
}
