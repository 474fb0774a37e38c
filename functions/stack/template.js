import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';

const STATE_MACHINES = { Pipeline: 'pipeline.asl.json', Uploads: 'uploads.asl.json' };
const BUCKET_OR_FOLDER = /^(?:s3:\/\/)?([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])(?:\/([^*?$]*?))?\/*$/;
const WRITE = ['s3:GetObject', 's3:PutObject', 's3:DeleteObject', 's3:AbortMultipartUpload'];

/** The parameters that the framework's own schema does not check. */
const COUNTS = { concurrency: 10_000, settleSeconds: 900, runDays: 36_500 };

/** Adds the state machines' definitions, and the resources that depend on deploy parameters. */
export async function completeTemplate({ Resources }, root, params) {
  for (const [name, most] of Object.entries(COUNTS)) {
    if (!z.int().min(1).max(most).safeParse(Number(params[name])).success) {
      throw new Error(`--param ${name}: "${params[name]}" is not a whole number from 1 to ${most}.`);
    }
  }
  for (const [id, file] of Object.entries(STATE_MACHINES)) {
    Resources[id].Properties.DefinitionString = await readFile(join(root, 'statemachines', file), 'utf8');
  }
  const [readable, writable] = [places(params, 'readBuckets'), places(params, 'writeBuckets')];
  if (readable.length > 0) {
    Resources.ReadBucketsPolicy = policy('read-buckets', ['CoordinatorRole', 'MapperRole'], ['s3:GetObject'], readable);
  }
  if (writable.length > 0) Resources.WriteBucketsPolicy = policy('write-buckets', ['CoordinatorRole'], WRITE, writable);
  if (params.alarmEmail)
    Resources.Alarms.Properties.Subscription = [{ Protocol: 'email', Endpoint: params.alarmEmail }];
}

function places(params, name) {
  const entries = [params[name] ?? []].flat().flatMap((list) => list.split(','));
  return entries
    .map((entry) => entry.trim())
    .filter(Boolean)
    .map((entry) => {
      const [, bucket, folder] = BUCKET_OR_FOLDER.exec(entry) ?? [];
      if (!bucket) throw new Error(`--param ${name}: "${entry}" is not a bucket, or a bucket/folder.`);
      return { bucket, folder };
    });
}

function policy(PolicyName, roles, Action, granted) {
  const arns = (paths) => [...new Set(paths)].map((path) => ({ 'Fn::Sub': `arn:\${AWS::Partition}:s3:::${path}` }));
  // An input is first looked for as a file, so the folder's own name must be readable too.
  const objects = granted.flatMap(({ bucket, folder }) =>
    folder ? [`${bucket}/${folder}`, `${bucket}/${folder}/*`] : [`${bucket}/*`],
  );
  const Statement = [
    { Effect: 'Allow', Action: 's3:ListBucket', Resource: arns(granted.map(({ bucket }) => bucket)) },
    { Effect: 'Allow', Action, Resource: arns(objects) },
  ];
  const Roles = roles.map((Ref) => ({ Ref }));
  return {
    Type: 'AWS::IAM::Policy',
    Properties: { PolicyName, Roles, PolicyDocument: { Version: '2012-10-17', Statement } },
  };
}
