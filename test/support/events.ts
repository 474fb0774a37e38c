import { readFileSync } from 'node:fs';

/** A sample from events/, for the bucket given. */
export function sampleEvent(name, bucket) {
  const text = readFileSync(new URL(`../../events/${name}.json`, import.meta.url), 'utf8');
  return JSON.parse(text.replaceAll('BUCKET', bucket));
}

/** The event that S3 sends for a stored object. */
export function uploadEvent({ uri, size, version }, sequencer = '01') {
  const [, , bucket, ...key] = uri.split('/');
  const event = sampleEvent('s3/upload', bucket);
  const [record] = event.Records;
  record.eventTime = new Date().toISOString();
  record.s3.object = {
    key: key.map(encodeURIComponent).join('/').replaceAll('%20', '+'),
    size,
    eTag: version,
    sequencer,
  };
  return event;
}

/** The event that S3 sends through EventBridge. */
export function bridgeEvent(uri, type = 'Object Created') {
  const [, , bucket, ...key] = uri.split('/');
  const event = sampleEvent('s3/eventbridge', bucket);
  const object = { ...(type === 'Object Created' && event.detail.object), key: key.join('/') };
  const time = new Date().toISOString().replace(/\.\d+/, '');
  return { ...event, 'detail-type': type, time, detail: { ...event.detail, object } };
}
