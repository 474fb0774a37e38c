import { FOLDERS, resolveStackUri, STATUS_FILE } from '../../shared/aws/layout.ts';
import { allow, objectArns, role, type Statement } from './policy.ts';
import {
  arn,
  attribute,
  bucketName,
  FUNCTIONS,
  type FunctionName,
  type ProjectStack,
  type Resources,
  roleId,
  s3Arn,
} from './stack.ts';

const READ = ['s3:GetObject'];
const WRITE = ['s3:GetObject', 's3:PutObject', 's3:DeleteObject', 's3:AbortMultipartUpload'];
const READ_KEY = ['kms:Decrypt'];
/** A multipart upload also decrypts its own parts. */
const WRITE_KEY = ['kms:Decrypt', 'kms:GenerateDataKey'];

/** What Lambda needs to put a function in a subnet. These actions take no narrower resource. */
const NETWORK = [
  'ec2:CreateNetworkInterface',
  'ec2:DescribeNetworkInterfaces',
  'ec2:DescribeSubnets',
  'ec2:DeleteNetworkInterface',
  'ec2:AssignPrivateIpAddresses',
  'ec2:UnassignPrivateIpAddresses',
];

/** One role for each function. What they may reach outside the stack follows from the configuration and parameters. */
export function functionRoles(stack: ProjectStack): Resources {
  const own = statementsOf(stack);
  const { bucketKey } = stack.params;
  const entries = FUNCTIONS.map((name) => [
    roleId(name),
    role(stack, 'lambda', name, [
      allow(
        ['logs:CreateLogStream', 'logs:PutLogEvents'],
        [arn('logs', `log-group:/aws/lambda/${stack.name}-${name}:*`)],
      ),
      // Without this, S3 answers 403 for a key that is not there.
      allow(['s3:ListBucket'], [s3Arn(bucketName(stack))]),
      ...own[name],
      allow(WRITE_KEY, bucketKey ? [bucketKey] : []),
      allow(NETWORK, stack.provider.vpc?.subnetIds ? ['*'] : []),
      allow(['xray:PutTraceSegments', 'xray:PutTelemetryRecords'], stack.provider.tracing?.lambda ? ['*'] : []),
    ]),
  ]);
  return Object.fromEntries(entries);
}

function statementsOf(stack: ProjectStack): Record<FunctionName, Statement[]> {
  const { params, config } = stack;
  const home = (...keys: string[]): object[] => keys.map((key) => s3Arn(`${bucketName(stack)}/${key}`));
  const steps = Object.values(config.triggers).flatMap((trigger) => trigger.steps);
  const triggered = steps.flatMap(({ inputs }) => Object.values(inputs).flat());
  const inputs = [...inputsOf(stack), ...params.readBuckets];
  const outs = steps.map(({ out }) => out);
  const isElsewhere = (uri: string): boolean => uri.startsWith('s3://');

  const readKeys = allow(READ_KEY, [...params.readKeys, ...(params.writeKey ? [params.writeKey] : [])]);
  const writeKey = allow(WRITE_KEY, params.writeKey ? [params.writeKey] : []);
  const readInputs = [...grant(stack, READ, inputs.filter(isElsewhere)), readKeys];
  const taskFiles = allow(WRITE, home(`${FOLDERS.runs}/*`, `${FOLDERS.scratch}/*`, `${FOLDERS.cache}/*`));
  const machines = [stack.name, `${stack.name}_uploads`];

  return {
    coordinator: [
      // A request may put its output in any folder of its own.
      allow(WRITE, home('*')),
      // So that no run can start another, or plant code.
      {
        Effect: 'Deny',
        Action: ['s3:PutObject', 's3:DeleteObject'],
        Resource: home('input/*', 'jobs/*', 'triggers/*', 'requests/*.json', 'requests/*.JSON'),
      },
      ...readInputs,
      ...grant(stack, WRITE, [...outs.filter(isElsewhere), ...params.writeBuckets]),
      writeKey,
      readGlue(glueTablesOf(stack)),
    ],
    mapper: [allow(READ, home('*')), taskFiles, ...readInputs],
    reducer: [allow(READ, home('jobs/*')), taskFiles],
    trigger: [
      allow(READ, home('input/*', 'requests/*', 'triggers/*')),
      // It looks whether each input has files yet.
      ...grant(
        stack,
        READ,
        triggered.filter((uri) => !uri.startsWith('glue://') && !uri.startsWith('stack://input/')),
      ),
      readKeys,
      allow(['s3:PutObject'], home('triggers/*', 'requests/*.error.txt')),
      allow(
        ['s3:PutObject'],
        outs.map((out) => statusArn(stack, out)),
      ),
      writeKey,
      allow(['s3:DeleteObject'], home('requests/*.error.txt')),
      allow(
        ['states:StartExecution'],
        machines.map((name) => arn('states', `stateMachine:${name}`)),
      ),
      allow(
        ['states:DescribeExecution'],
        machines.map((name) => arn('states', `execution:${name}:*`)),
      ),
      allow(['sqs:SendMessage'], [attribute('FailedTriggers')]),
    ],
  };
}

function inputsOf({ config }: ProjectStack): string[] {
  const steps = Object.values(config.triggers).flatMap((trigger) => trigger.steps);
  return [config, ...steps].flatMap(({ inputs }) => Object.values(inputs).flat());
}

/** As `database/table`, or `database` for all of its tables. */
export function glueTablesOf(stack: ProjectStack): string[] {
  return [...inputsOf(stack).flatMap((uri) => /^glue:\/\/(.*)/.exec(uri)?.[1] ?? []), ...stack.params.readTables];
}

function locate(stack: ProjectStack, uri: string): { bucket: string; key: string } {
  const [, , bucket = '', ...key] = resolveStackUri(`s3://${bucketName(stack)}`, uri).split('/');
  return { bucket, key: key.join('/') };
}

function grant(stack: ProjectStack, actions: readonly string[], uris: readonly string[]): Statement[] {
  const places = uris.map((uri) => locate(stack, uri));
  return [
    allow(
      ['s3:ListBucket'],
      places.map(({ bucket }) => s3Arn(bucket)),
    ),
    allow(
      actions,
      places.flatMap(({ bucket, key }) => objectArns(bucket, key)),
    ),
  ];
}

function statusArn(stack: ProjectStack, out: string): unknown {
  const { bucket, key } = locate(stack, `${out.replace(/\/+$/, '')}/${STATUS_FILE}`);
  return objectArns(bucket, key)[0];
}

/** Glue checks the catalog and the database as well as the table, and keeps their names in lower case. */
function readGlue(tables: readonly string[]): Statement {
  const resources = tables.flatMap((name) => {
    const [database, table = '*'] = name.toLowerCase().split('/');
    return ['catalog', `database/${database}`, `table/${database}/${table}`].map((each) => arn('glue', each));
  });
  return allow(['glue:GetTable', 'glue:GetPartitions'], resources);
}
