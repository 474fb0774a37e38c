import { createHash } from 'node:crypto';
import type { Config } from '../../shared/job/config.ts';
import type { Params } from './params.ts';

/** All that the template depends on. */
export interface Stack {
  /** `<service>-<stage>`, with which the name of each resource starts. */
  readonly name: string;
  readonly stage: string;
  readonly region: string;
  readonly params: Params;
  /** The framework's own settings, which Pintail's resources follow. */
  readonly provider: {
    readonly tags?: Readonly<Record<string, string>>;
    readonly vpc?: { readonly subnetIds?: unknown };
    readonly tracing?: { readonly lambda?: unknown };
    readonly iam?: { readonly role?: string | { readonly permissionsBoundary?: unknown; readonly path?: string } };
  };
}

export interface ProjectStack extends Stack {
  readonly config: Pick<Config, 'inputs' | 'triggers'>;
}

export interface Resource {
  readonly Type: string;
  readonly DependsOn?: string;
  readonly Properties: Record<string, unknown>;
}

export type Resources = Record<string, Resource>;

export const FUNCTIONS = ['coordinator', 'mapper', 'reducer', 'trigger'] as const;

export type FunctionName = (typeof FUNCTIONS)[number];

const MAX_BUCKET_NAME = 63;
const ACCOUNT_DIGITS = 12;

/** Text in which `{Partition}`, `{Region}` and `{AccountId}` stand for CloudFormation's pseudo parameters. */
export const sub = (text: string): object => ({
  'Fn::Sub': text.replace(/\{(Partition|Region|AccountId)\}/g, (_, name) => `\${AWS::${name}}`),
});

export const attribute = (id: string, name = 'Arn'): object => ({ 'Fn::GetAtt': [id, name] });

export const arn = (service: string, resource: string): object =>
  sub(`arn:{Partition}:${service}:{Region}:{AccountId}:${resource}`);

export const s3Arn = (path: string): object => sub(`arn:{Partition}:s3:::${path}`);

const capitalized = (name: string): string => name.replace(/^./, (first) => first.toUpperCase());

export const roleId = (name: FunctionName): string => `${capitalized(name)}Role`;

export const functionArn = (name: FunctionName): object => attribute(`${capitalized(name)}LambdaFunction`);

export const shortDigest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 8);

/** Written out rather than referred to: the bucket calls the trigger, whose role and settings name the bucket. */
export function bucketName({ name, region }: Stack): string {
  const room = MAX_BUCKET_NAME - ACCOUNT_DIGITS - region.length - 2;
  const fits = name.length <= room && name === name.toLowerCase();
  const start = fits ? name : `${name.toLowerCase().slice(0, room - 9)}-${shortDigest(name)}`;
  return `${start}-{AccountId}-{Region}`;
}
