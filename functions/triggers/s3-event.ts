import { z } from 'zod';
import { decodeKey } from '../../shared/stores/s3/uri.ts';

export interface Upload {
  readonly uri: string;
  readonly size: number;
  readonly version: string;
  /** The same in each delivery of one event, and different for each upload to a key. */
  readonly id: string;
}

/** An object that was written or deleted. */
export interface Change {
  readonly uri: string;
  /** When S3 had made the change, in milliseconds, if the event says so beyond doubt. */
  readonly time: number | undefined;
  /** Absent for a delete. */
  readonly upload: Upload | undefined;
}

const bucket = z.object({ name: z.string() });
const object = z.object({ key: z.string(), size: z.number().optional(), sequencer: z.string().optional() });

function changeOf(uri: string, time: string, written?: z.output<typeof object> & { version?: string }): Change {
  return {
    uri,
    time: z.iso.datetime().safeParse(time).success ? Date.parse(time) : undefined,
    upload: written && { uri, size: written.size ?? 0, version: written.version ?? '', id: written.sequencer ?? time },
  };
}

const record = z
  .object({
    eventName: z.string().default('ObjectCreated'),
    eventTime: z.string(),
    s3: z.object({ bucket, object: object.extend({ eTag: z.string().optional() }) }),
  })
  .transform(({ eventName, eventTime, s3 }) => {
    const written = eventName.includes('ObjectCreated') ? { ...s3.object, version: s3.object.eTag } : undefined;
    return changeOf(`s3://${s3.bucket.name}/${decodeKey(s3.object.key)}`, eventTime, written);
  });

/** A bucket's own notification, in which keys are form-encoded. */
export const s3EventSchema = z.object({ Records: z.array(record) }).transform(({ Records }) => ({ changes: Records }));

/** An event through EventBridge, in which the key is as it is. */
export const eventBridgeSchema = z
  .object({
    'detail-type': z.enum(['Object Created', 'Object Deleted']),
    time: z.string(),
    detail: z.object({ bucket, object: object.extend({ etag: z.string().optional() }) }),
  })
  .transform(({ 'detail-type': type, time, detail }) => {
    const written = type === 'Object Created' ? { ...detail.object, version: detail.object.etag } : undefined;
    return { changes: [changeOf(`s3://${detail.bucket.name}/${detail.object.key}`, time, written)] };
  });
