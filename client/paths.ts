import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../shared/errors.ts';
import { isGlueUri, parseGlueUri } from '../shared/stores/glue-uri.ts';

/** An absolute path or an `s3://` URI. `place` says where the URI was given, for errors. */
export function absoluteUri(uri: string, place: string): string {
  if (uri === '') throw new UsageError(`${place}: the path is empty.`);
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(uri)?.[1]?.toLowerCase();
  if (scheme === undefined) return absolutePath(uri);
  if (scheme === 'file') return fileURLToPath(uri.replaceAll('?', '%3F'));
  // Spark users have Hadoop's s3a:// and s3n://.
  if (/^s3[an]?$/.test(scheme)) return `s3${uri.slice(scheme.length)}`;
  throw new UsageError(`${place}: ${scheme}:// is not supported. Give a local path or an s3:// URI.`);
}

/** As `absoluteUri`, but a request may also name the stack's bucket, which is known only later. */
export function requestUri(uri: string, place: string): string {
  return isStackUri(uri) ? uri : absoluteUri(uri, place);
}

export function isStackUri(uri: string): boolean {
  return uri.startsWith('stack://');
}

/** As `requestUri`, but an input may also be a table of Glue's catalog. */
export function inputUri(uri: string, place: string): string {
  if (!isGlueUri(uri)) return requestUri(uri, place);
  const { DatabaseName, Name } = parseGlueUri(uri);
  return `glue://${DatabaseName}/${Name}`;
}

/** Expands `~`, which a shell leaves alone in `name=~/data`. */
export function absolutePath(path: string): string {
  return resolve(path.replace(/^~(?=$|\/)/, () => homedir()));
}
