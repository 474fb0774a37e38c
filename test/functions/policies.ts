import { runSimulation, runUnsafeSimulation } from '@cloud-copilot/iam-simulate';
import { functionDefinitions } from '../../functions/stack/functions.ts';
import { parseParams } from '../../functions/stack/params.ts';
import { stackTemplate } from '../../functions/stack/template.ts';
import { deletedKeys } from '../stores/s3-server.ts';

const PSEUDO = { Partition: 'aws', Region: 'us-east-1', AccountId: '123456789012' };

/** What KMS gives a new key. Without it, no role's policy counts. */
const DEFAULT_KEY_POLICY = {
  Version: '2012-10-17',
  Statement: [
    { Effect: 'Allow', Principal: { AWS: `arn:aws:iam::${PSEUDO.AccountId}:root` }, Action: 'kms:*', Resource: '*' },
  ],
};

/** The stack pintail-dev as it would deploy, with each `Fn::Sub` and `Fn::GetAtt` made a string. */
export function loadStack(config, params = {}, provider = {}) {
  const stack = {
    name: 'pintail-dev',
    stage: 'dev',
    region: PSEUDO.Region,
    params: parseParams(params),
    provider,
    config,
  };
  const parts = { ...stackTemplate(stack), functions: functionDefinitions(stack, 'x86_64') };
  return { ...withStrings(parts), config };
}

export function withStrings(template) {
  return JSON.parse(JSON.stringify(template), (_, value) => {
    const text = value?.['Fn::Sub'] ?? value?.['Fn::GetAtt']?.join('.');
    return text?.replace(/\$\{(?:AWS::)?(.*?)\}/g, (_, name) => PSEUDO[name] ?? name) ?? value;
  });
}

function simulationOf({ Resources }, role, action, resource) {
  const { AccountId: accountId } = PSEUDO;
  const principal = `arn:aws:iam::${accountId}:role/${role}`;
  const policies = Resources[role].Properties.Policies;
  return {
    request: { principal, action, resource: { resource, accountId }, contextVariables: {} },
    identityPolicies: policies.map(({ PolicyName: name, PolicyDocument: policy }) => ({ name, policy })),
    serviceControlPolicies: [],
    resourceControlPolicies: [],
  };
}

/** By IAM's rules, for a resource in the role's own account. */
export const isAllowed = (...question) => runUnsafeSimulation(simulationOf(...question), {}) === 'Allowed';

/** The same for a KMS key. Only this slower entry point takes the key's policy, and it also validates the role's. */
export async function mayUseKey(...question) {
  const result = await runSimulation({ ...simulationOf(...question), resourcePolicy: DEFAULT_KEY_POLICY }, {});
  if (result.errors) throw new Error(JSON.stringify(result.errors));
  return result.overallResult === 'Allowed';
}

/** The `[action, resource]` pairs that a request needs. */
export function permissionsFor(call, exists) {
  const { method, headers, bucket, key, query, body } = call;
  const target = headers['x-amz-target'];
  if (target?.startsWith('AWSGlue.')) {
    const { DatabaseName, Name, TableName = Name } = JSON.parse(body);
    const resources = ['catalog', `database/${DatabaseName}`, `table/${DatabaseName}/${TableName}`];
    const prefix = `arn:aws:glue:${PSEUDO.Region}:${PSEUDO.AccountId}`;
    return resources.map((resource) => [`glue:${target.split('.')[1]}`, `${prefix}:${resource}`]);
  }
  if (target) {
    const { stateMachineArn, executionArn } = JSON.parse(body);
    return [[`states:${target.split('.')[1]}`, stateMachineArn ?? executionArn]];
  }
  // A public bucket's policy allows it, not the role.
  if (!headers.authorization) return [];
  if (!headers.authorization.includes('/s3/')) return [[`unknown:${method}`, `${bucket}/${key}`]];

  const arn = (...path) => `arn:aws:s3:::${path.join('/')}`;
  if (query.has('list-type')) return [['s3:ListBucket', arn(bucket)]];
  if (query.has('delete')) return deletedKeys(call).map((deleted) => ['s3:DeleteObject', arn(bucket, deleted)]);
  if (method === 'DELETE') return [['s3:AbortMultipartUpload', arn(bucket, key)]];
  if (method === 'GET' || method === 'HEAD') {
    // S3 admits that a key is missing only to those who may list.
    return [['s3:GetObject', arn(bucket, key)], ...(exists ? [] : [['s3:ListBucket', arn(bucket)]])];
  }
  const source = headers['x-amz-copy-source'];
  return [['s3:PutObject', arn(bucket, key)], ...(source ? [['s3:GetObject', arn(decodeURIComponent(source))]] : [])];
}
