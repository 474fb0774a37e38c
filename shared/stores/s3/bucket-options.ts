/** Request fields that some buckets demand, from the environment: the same variables on a laptop and on Lambda. */
import type { S3Client } from '@aws-sdk/client-s3';

/** The calls that make an object, and so choose its encryption. */
const CREATES_OBJECT = new Set(['PutObjectCommand', 'CopyObjectCommand', 'CreateMultipartUploadCommand']);

export function addBucketOptions(client: S3Client): S3Client {
  const { PINTAIL_REQUESTER_PAYS = '', PINTAIL_OUTPUT_KMS_KEY, PINTAIL_BUCKET } = process.env;
  const paidFor = new Set(PINTAIL_REQUESTER_PAYS.split(',').map((bucket) => bucket.trim()));
  client.middlewareStack.add(
    (next, { commandName = '' }) =>
      (args) => {
        const { Bucket = '' } = args.input as { Bucket?: string };
        // The stack's own bucket has its key as a default.
        const isEncrypted = PINTAIL_OUTPUT_KMS_KEY && Bucket !== PINTAIL_BUCKET && CREATES_OBJECT.has(commandName);
        const input = {
          ...args.input,
          ...(paidFor.has(Bucket) && { RequestPayer: 'requester' }),
          ...(isEncrypted && { ServerSideEncryption: 'aws:kms', SSEKMSKeyId: PINTAIL_OUTPUT_KMS_KEY }),
        };
        return next({ ...args, input: input as typeof args.input });
      },
    { step: 'initialize', name: 'bucketOptions' },
  );
  return client;
}
