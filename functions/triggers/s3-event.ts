import { z } from 'zod';
import { decodeKey } from '../../shared/stores/s3/uri.ts';

export interface Upload {
  readonly uri: string;
  readonly size: number;
  readonly version: string;
  /** The same in each delivery of one event, and different for each upload to a key. */
  readonly id: string;
  /** When S3 had the whole object, in milliseconds, if the event says so beyond doubt. */
  readonly time: number | undefined;
}

const record = z.object({
  eventTime: z.string(),
  s3: z.object({
    bucket: z.object({ name: z.string() }),
    object: z.object({ key: z.string(), size: z.number(), eTag: z.string(), sequencer: z.string().optional() }),
  }),
});

const upload = record.transform(
  ({ eventTime, s3: { bucket, object } }): Upload => ({
    uri: `s3://${bucket.name}/${decodeKey(object.key)}`,
    size: object.size,
    version: object.eTag,
    id: object.sequencer ?? eventTime,
    time: z.iso.datetime().safeParse(eventTime).success ? Date.parse(eventTime) : undefined,
  }),
);

export const s3EventSchema = z.object({ Records: z.array(upload) });
