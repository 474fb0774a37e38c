import { GetAccountSettingsCommand, GetFunctionConcurrencyCommand } from '@aws-sdk/client-lambda';
import { DescribeStateMachineCommand, SFNClient } from '@aws-sdk/client-sfn';
import { FUNCTIONS } from '../../functions/stack/stack.ts';
import type { StackSettings } from '../../shared/aws/settings.ts';
import { messageOf } from '../../shared/errors.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { loadProject } from '../project.ts';
import { checkEvents, watchedBuckets } from './event-checks.ts';
import { Stack } from './stack.ts';

export interface Finding {
  readonly subject: string;
  /** `warn`: runs work, but could work better, or the check itself could not be made. */
  readonly verdict: 'ok' | 'warn' | 'fail';
  readonly detail: string;
}

type Outcome = Omit<Finding, 'subject'>;

/** The coordinator and the trigger need a place beside the tasks. */
const SPARE_CALLS = 2;

/** Below this a function has less than one vCPU. */
const ONE_CPU_MB = 1769;

/** Looks at a deployed stack and its account, and changes nothing. */
export async function checkStack(stage: string): Promise<Finding[]> {
  const stack = await Stack.find(stage);
  const settings = await stack.readSettings();
  const triggers = (await loadProject())?.triggers ?? {};
  const check = async (
    subject: string,
    look: Promise<Outcome>,
    verdict: 'warn' | 'fail' = 'fail',
  ): Promise<Finding> => ({
    subject,
    ...(await look.catch((error) => ({ verdict, detail: `could not be checked: ${messageOf(error)}` }))),
  });
  return Promise.all([
    check('bucket', checkBucket(settings.home)),
    check('pipeline', checkStateMachine(stack, settings.pipelineArn)),
    check('uploads', checkStateMachine(stack, settings.uploadsArn)),
    ...FUNCTIONS.map((name) => check(name, checkFunction(stack, name, settings))),
    check('concurrency', checkAccount(stack, settings), 'warn'),
    ...watchedBuckets(triggers).map((bucket) => check('eventbridge', checkEvents(stack, bucket), 'warn')),
  ]);
}

async function checkBucket(home: string): Promise<Outcome> {
  for await (const _ of new S3Store().list(home)) break;
  return { verdict: 'ok', detail: home };
}

async function checkStateMachine({ region }: Stack, stateMachineArn: string): Promise<Outcome> {
  const { status } = await new SFNClient({ region }).send(new DescribeStateMachineCommand({ stateMachineArn }));
  return status === 'ACTIVE' ? { verdict: 'ok', detail: stateMachineArn } : { verdict: 'fail', detail: `is ${status}` };
}

async function checkFunction(stack: Stack, name: string, { concurrency, limits }: StackSettings): Promise<Outcome> {
  const { State, StateReason, MemorySize = 0, Timeout, Runtime } = await stack.describeFunction(name);
  if (State === 'Failed') return { verdict: 'fail', detail: `cannot run: ${StateReason}` };
  const command = new GetFunctionConcurrencyCommand({ FunctionName: stack.functionName(name) });
  const reserved = (await stack.lambda.send(command)).ReservedConcurrentExecutions ?? Number.POSITIVE_INFINITY;
  if (reserved === 0) return { verdict: 'fail', detail: 'is switched off: its reserved concurrency is 0' };

  const detail = `${Runtime}, ${MemorySize} MB, ${Timeout} s`;
  if (name !== 'mapper' && name !== 'reducer') return { verdict: 'ok', detail };
  if (reserved < concurrency) {
    return { verdict: 'warn', detail: `may run ${reserved} at once, but a run asks for ${concurrency}` };
  }
  if (MemorySize < ONE_CPU_MB) {
    return { verdict: 'warn', detail: `${MemorySize} MB is less than one vCPU. Deploy with --param memory=2048` };
  }
  return { verdict: 'ok', detail: `${detail}, ${limits.diskBytes / 2 ** 20} MB of disk` };
}

async function checkAccount({ lambda }: Stack, { concurrency }: StackSettings): Promise<Outcome> {
  const { AccountLimit } = await lambda.send(new GetAccountSettingsCommand());
  const allowed = AccountLimit?.UnreservedConcurrentExecutions;
  if (allowed === undefined) throw new Error('Lambda did not give the limit');
  const detail = `the account may run ${allowed} functions at once, and a run uses up to ${concurrency}`;
  if (concurrency + SPARE_CALLS <= allowed) return { verdict: 'ok', detail };
  const fitting = Math.max(allowed - SPARE_CALLS, 1);
  return {
    verdict: concurrency > allowed ? 'fail' : 'warn',
    detail: `${detail}. Deploy with --param concurrency=${fitting}, or raise Lambda's quota of concurrent executions`,
  };
}
