import { UsageError } from '../../errors.ts';

export interface Location {
  readonly Bucket: string;
  readonly Key: string;
}

export function isS3Uri(uri: string): boolean {
  return uri.startsWith('s3://');
}

/** Not `new URL`: a key is taken as it is, with any `%`, `?`, `#` or `..` in it. */
export function parseS3Uri(uri: string): Location {
  // Only deployed functions use the S3 store without a router in front of it.
  if (!isS3Uri(uri)) {
    throw new UsageError(`${uri} is not an s3:// URI. A deployed run reads and writes only S3.`);
  }
  const match = /^s3:\/\/([\w.-]{3,255})(?:\/(.*))?$/s.exec(uri);
  if (!match?.[1]) throw new UsageError(`${uri} does not name a bucket. Write it as s3://bucket/key.`);
  return { Bucket: match[1], Key: match[2] ?? '' };
}

/** Keys in listings and events are form-encoded. */
export function decodeKey(key: string): string {
  return decodeURIComponent(key.replaceAll('+', ' '));
}
