import { messageOf, PintailError } from '../../errors.ts';
import { AccessDenied, KeyDenied, ObjectChanged, ObjectMissing } from '../errors.ts';
import { parseS3Uri } from './uri.ts';

export type Access = 'read' | 'write';

const BAD_CREDENTIALS = new Set([
  'CredentialsProviderError',
  'ExpiredToken',
  'InvalidAccessKeyId',
  'InvalidToken',
  'SignatureDoesNotMatch',
  'TokenProviderError',
]);
const REFUSED_BY_KMS = /^KMS\.(AccessDenied|Disabled|NotFound|KMSInvalidState|InvalidKeyUsage)/;
const REFUSED = new Set(['InvalidBucketName', 'KeyTooLongError', 'KeyTooLong', 'EntityTooLarge']);

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

/** Turns a permanent refusal into a `PintailError`. Any other error comes back as it is, to be retried. */
export function explainError(error: unknown, uri: string, access: Access): unknown {
  if (!(error instanceof Error) || error instanceof PintailError) return error;
  const { Bucket } = parseS3Uri(uri);
  const status = statusOf(error);
  if (error.name === 'NoSuchBucket') return new PintailError(`${uri}: there is no bucket "${Bucket}".`);
  if (error.name === 'NoSuchKey' || error.name === 'NotFound') return new ObjectMissing(uri);
  if (status === 412 || status === 416) return new ObjectChanged(uri);
  if (error.name === 'InvalidObjectState') {
    return new PintailError(`${uri} is archived in Glacier. Restore it, or leave it out of the input.`);
  }
  if (BAD_CREDENTIALS.has(error.name)) {
    return new PintailError(
      `Cannot ${access} ${uri} without valid AWS credentials (${messageOf(error)}). Sign in, or set AWS_PROFILE.`,
    );
  }
  // S3 passes on what KMS said, which names the key and the action.
  if ((status === 403 && /\bkms:/.test(error.message)) || REFUSED_BY_KMS.test(error.name)) {
    const actions = access === 'read' ? 'kms:Decrypt' : 'kms:GenerateDataKey and kms:Decrypt';
    return new KeyDenied(
      `Cannot ${access} ${uri}, because of its KMS key (${error.message}). The key must be enabled, and allow ${actions}.`,
    );
  }
  if (status === 403) {
    // The answer to a HEAD has no body, and so no reason.
    const reason = error.message.startsWith('Unknown') ? '' : ` (${error.message})`;
    return new AccessDenied(
      `Access to ${access} ${uri} is denied${reason}. Check your credentials and the bucket's policy. ` +
        `A deployed stack may ${access} another bucket only if it was deployed with --param ${access}Buckets=${Bucket}. ` +
        `If the requester pays for that bucket, set PINTAIL_REQUESTER_PAYS=${Bucket}, or deploy with --param requesterPays=${Bucket}.`,
    );
  }
  return REFUSED.has(error.name) ? new PintailError(`S3 refuses ${uri}: ${messageOf(error)}`) : error;
}
