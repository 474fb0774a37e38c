import { FOLDERS } from '../../shared/aws/layout.ts';
import { invokeTrigger, watchedPrefixes } from './events.ts';
import { bucketName, functionArn, type ProjectStack, type Resources, s3Arn, sub } from './stack.ts';

const SCRATCH_DAYS = 7;
const RECEIPT_DAYS = 30;

export function bucketResources(stack: ProjectStack): Resources {
  const name = bucketName(stack);
  const { bucketKey, runDays, cacheDays } = stack.params;
  const encryption = bucketKey
    ? // A bucket key spares a call to KMS for each object of a shuffle.
      { ServerSideEncryptionByDefault: { SSEAlgorithm: 'aws:kms', KMSMasterKeyID: bucketKey }, BucketKeyEnabled: true }
    : { ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } };
  const expire = (Id: string, folder: string, ExpirationInDays: number): object => {
    return { Id, Status: 'Enabled', Prefix: `${folder}/`, ExpirationInDays };
  };
  const tlsOnly = {
    Sid: 'TlsOnly',
    Effect: 'Deny',
    Principal: '*',
    Action: 's3:*',
    Resource: [s3Arn(name), s3Arn(`${name}/*`)],
    Condition: { Bool: { 'aws:SecureTransport': 'false' } },
  };
  return {
    Bucket: {
      Type: 'AWS::S3::Bucket',
      // S3 tests the notification as soon as it is set.
      DependsOn: 'TriggerPermission',
      Properties: {
        BucketName: sub(name),
        BucketEncryption: { ServerSideEncryptionConfiguration: [encryption] },
        PublicAccessBlockConfiguration: {
          BlockPublicAcls: true,
          BlockPublicPolicy: true,
          IgnorePublicAcls: true,
          RestrictPublicBuckets: true,
        },
        OwnershipControls: { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] },
        LifecycleConfiguration: {
          Rules: [
            expire('scratch', FOLDERS.scratch, SCRATCH_DAYS),
            expire('receipts', `${FOLDERS.triggers}/requests`, RECEIPT_DAYS),
            expire('runs', FOLDERS.runs, runDays),
            expire('cache', FOLDERS.cache, cacheDays),
            { Id: 'unfinished-uploads', Status: 'Enabled', AbortIncompleteMultipartUpload: { DaysAfterInitiation: 2 } },
          ],
        },
        NotificationConfiguration: { LambdaConfigurations: notifications(stack) },
      },
    },
    BucketPolicy: {
      Type: 'AWS::S3::BucketPolicy',
      Properties: { Bucket: { Ref: 'Bucket' }, PolicyDocument: { Version: '2012-10-17', Statement: [tlsOnly] } },
    },
    TriggerPermission: invokeTrigger('s3', { SourceAccount: { Ref: 'AWS::AccountId' }, SourceArn: s3Arn(name) }),
  };
}

/** Direct notifications, since with EventBridge on, each object of each shuffle would be an event to pay for. */
function notifications({ config }: ProjectStack): object[] {
  const notify = (Event: string, filter: Record<string, string>): object => ({
    Event: `s3:Object${Event}:*`,
    Function: functionArn('trigger'),
    Filter: { S3Key: { Rules: Object.entries(filter).map(([Name, Value]) => ({ Name, Value })) } },
  });
  // A filter would need other characters escaped. The function checks the whole prefix anyway.
  const plainStart = (uri: string): string => uri.replace(/^stack:\/\/([\w./-]*).*/s, 'stack://$1');
  const prefixes = watchedPrefixes(config.triggers, 'stack://', plainStart);
  return [
    ...prefixes.flatMap((prefix) => [notify('Created', { prefix }), notify('Removed', { prefix })]),
    ...['.json', '.JSON'].map((suffix) => notify('Created', { prefix: `${FOLDERS.requests}/`, suffix })),
  ];
}
