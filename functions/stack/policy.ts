import { fixedPrefix } from '../../shared/job/trigger-graph.ts';
import { type Resource, type Stack, s3Arn } from './stack.ts';

export interface Statement {
  readonly Effect: 'Allow' | 'Deny';
  readonly Action: readonly string[];
  readonly Resource: readonly unknown[];
}

export function allow(Action: readonly string[], resources: readonly unknown[]): Statement {
  const distinct = new Map(resources.map((resource) => [JSON.stringify(resource), resource]));
  return { Effect: 'Allow', Action, Resource: [...distinct.values()] };
}

/** A statement that is left with no resources is dropped, since IAM refuses it. */
export function role({ provider }: Stack, service: string, name: string, statements: readonly Statement[]): Resource {
  const { permissionsBoundary, path } = typeof provider.iam?.role === 'object' ? provider.iam.role : {};
  const document = (Statement: readonly object[]): object => ({ Version: '2012-10-17', Statement });
  const trust = { Effect: 'Allow', Principal: { Service: `${service}.amazonaws.com` }, Action: 'sts:AssumeRole' };
  const PolicyDocument = document(statements.filter(({ Resource }) => Resource.length > 0));
  return {
    Type: 'AWS::IAM::Role',
    Properties: {
      AssumeRolePolicyDocument: document([trust]),
      Policies: [{ PolicyName: name, PolicyDocument }],
      ...(permissionsBoundary !== undefined && { PermissionsBoundary: permissionsBoundary }),
      ...(path !== undefined && { Path: path }),
    },
  };
}

/** The objects that an input or an output may stand for: a file, a folder, or whatever starts as a glob does. */
export function objectArns(bucket: string, key: string): object[] {
  const path = key.replace(/\/+$/, '');
  // `$` starts a variable, both in a template and in a policy.
  const fixed = fixedPrefix(path).replace(/\$.*/s, '');
  if (path === '' || fixed !== path) return [s3Arn(`${bucket}/${fixed}*`)];
  // An input is first looked for as a file, so a folder's own name must be readable too.
  return [s3Arn(`${bucket}/${path}`), s3Arn(`${bucket}/${path}/*`)];
}
