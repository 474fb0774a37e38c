import { functionDefinitions } from '../../functions/stack/functions.ts';
import { parseParams } from '../../functions/stack/params.ts';
import { stackTemplate } from '../../functions/stack/template.ts';
import { deletedKeys } from '../stores/s3-server.ts';

const PSEUDO = { Partition: 'aws', Region: 'us-east-1', AccountId: '123456789012' };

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
  const resolved = JSON.parse(JSON.stringify(parts), (_, value) => {
    const text = value?.['Fn::Sub'] ?? value?.['Fn::GetAtt']?.join('.');
    return text?.replace(/\$\{(?:AWS::)?(.*?)\}/g, (_, name) => PSEUDO[name] ?? name) ?? value;
  });
  return { ...resolved, config };
}

/** IAM's rule for statements without conditions: some statement allows it, and none denies it. */
export function isAllowed({ Resources }, role, action, resource) {
  const matches = (patterns, text) =>
    [patterns]
      .flat()
      .some((pattern) => new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`, 's').test(text));
  const effects = Resources[role].Properties.Policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
    .filter(({ Action, Resource }) => matches(Action, action) && matches(Resource, resource))
    .map(({ Effect }) => Effect);
  return effects.includes('Allow') && !effects.includes('Deny');
}

/** The `[action, resource]` pairs that a request needs. */
export function permissionsFor(call, exists) {
  const { method, headers, bucket, key, query, body } = call;
  const target = headers['x-amz-target'];
  if (target) {
    const { stateMachineArn, executionArn } = JSON.parse(body);
    return [[`states:${target.split('.')[1]}`, stateMachineArn ?? executionArn]];
  }
  if (!headers.authorization.includes('/s3/')) return [[`another service: ${method} /${bucket}/${key}`, '']];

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
