import { GetBucketNotificationConfigurationCommand, S3Client } from '@aws-sdk/client-s3';
import { messageOf } from '../../shared/errors.ts';
import type { Config } from '../../shared/job/config.ts';
import { isS3Uri, parseS3Uri } from '../../shared/stores/s3/uri.ts';
import type { Stack } from './stack.ts';

/** The buckets, other than the stack's own, whose uploads the triggers follow. */
export function watchedBuckets(triggers: Config['triggers']): string[] {
  const uris = Object.values(triggers).flatMap(({ uploads }) => uploads.filter(isS3Uri));
  return [...new Set(uris.map((uri) => parseS3Uri(uri).Bucket))];
}

/** A rule silently never fires unless the bucket sends its events to EventBridge in the rule's region. */
export async function checkEvents(
  { region }: Stack,
  Bucket: string,
): Promise<{ verdict: 'ok' | 'fail'; detail: string }> {
  const forcePathStyle = Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
  const command = new GetBucketNotificationConfigurationCommand({ Bucket });
  try {
    const { EventBridgeConfiguration } = await new S3Client({ region, forcePathStyle }).send(command);
    if (EventBridgeConfiguration) return { verdict: 'ok', detail: `s3://${Bucket} sends its events to EventBridge` };
    const advice =
      "Switch it on in the bucket's Properties, under Amazon EventBridge, which keeps its other notifications";
    return { verdict: 'fail', detail: `EventBridge is off for s3://${Bucket}, so uploads start nothing. ${advice}` };
  } catch (error) {
    const { name, $response } = error as Error & { $response?: { headers?: Record<string, string> } };
    if (name === 'NoSuchBucket') return { verdict: 'fail', detail: `there is no bucket s3://${Bucket}` };
    const actual = $response?.headers?.['x-amz-bucket-region'] ?? region;
    if (actual === region) throw new Error(`s3://${Bucket}: ${messageOf(error)}`);
    return { verdict: 'fail', detail: `s3://${Bucket} sends its events to ${actual}, and the stack is in ${region}` };
  }
}
