/** What Delta Lake and Iceberg have in common: a log that names a schema and the files of each version. */
import { z } from 'zod';
import { messageOf, PintailError } from '../../errors.ts';
import type { Part } from '../../protocol/source.ts';
import { type TableField, UNLISTED_VERSION } from '../../protocol/table.ts';
import { readBytes } from '../../stores/objects.ts';
import { isS3Uri } from '../../stores/s3/uri.ts';
import type { StoredObject } from '../../stores/store.ts';
import { MAX_OBJECTS } from '../limits.ts';
import type { SourceContext } from '../source.ts';

/** One version of a table. */
export interface Snapshot {
  /** Such as `Delta Lake table, version 4`. */
  readonly title: string;
  readonly fields: readonly TableField[];
  readonly files: readonly Part[];
}

export interface TableContext extends SourceContext {
  /** The input's name, for messages. */
  readonly input: string;
  /** The table's folder, with no slash at its end. */
  readonly root: string;
  /** The option `version`. */
  readonly version?: string;
  readonly unsigned?: boolean;
  /** All that is in the folder, by URI, if there was little enough to list. */
  readonly listed?: ReadonlyMap<string, StoredObject>;
}

export const LOG_FILES_AT_ONCE = 32;
/** Columns × files. The coordinator holds them all until it knows the filters. */
const MAX_STATISTICS = 2_000_000;

/** The columns whose statistics are worth their memory. */
export function withStatistics<T>(columns: readonly T[], files: number): T[] {
  return columns.slice(0, Math.floor(MAX_STATISTICS / Math.max(files, 1)));
}

export function checkFileCount({ root }: TableContext, count: number): void {
  if (count > MAX_OBJECTS)
    throw new PintailError(`${root} has more than ${MAX_OBJECTS.toLocaleString('en-US')} files, which is the limit.`);
}

export function objectAt({ listed }: TableContext, uri: string, size: number): StoredObject {
  return listed?.get(uri) ?? { uri, size, version: UNLISTED_VERSION };
}

export interface VectorFile {
  readonly uri: string;
  readonly version?: string;
}

export function vectorFile({ listed }: TableContext, uri: string): VectorFile {
  return { uri, version: listed?.get(uri)?.version };
}

export function readLogFile({ store, unsigned, listed }: TableContext, uri: string): Promise<Buffer> {
  return readBytes(store, uri, { unsigned, version: listed?.get(uri)?.version });
}

export function isAbsolute(path: string): boolean {
  return /^(\/|[a-z][a-z\d+.-]*:\/)/i.test(path);
}

/** Hadoop's `s3a://` and `file:` as the stores spell them. */
export function storeUri(path: string): string {
  return path.replace(/^s3[an]:\/\//i, 's3://').replace(/^file:(\/\/(localhost)?(?=\/))?/i, '');
}

/** For a path that a log gives in full. A table in S3 has no say over files on this machine. */
export function externalUri({ root }: Pick<TableContext, 'root'>, path: string): string {
  const uri = storeUri(path);
  if (isS3Uri(uri) || uri.startsWith(`${root}/`) || (uri.startsWith('/') && !isS3Uri(root))) return uri;
  throw new PintailError(`The table at ${root} has a file at ${path}, which is neither in its folder nor in S3.`);
}

/** As `JSON.parse`, but numbers with more digits than a double holds come as text. */
export function parseExactJson(text: string): unknown {
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
  const exact = (found: string): string => (found.length < 16 || found.startsWith('"') ? found : `"${found}"`);
  return JSON.parse(/[\d.]{15}/.test(text) ? text.replace(token, exact) : text);
}

/** Checks a piece of a log. `read` may throw too. */
export function checked<T>(place: string, schema: z.ZodType<T>, read: () => unknown): T {
  try {
    return schema.parse(read());
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    const cause = issue ? `${issue.path.join('.')}: ${issue.message}` : messageOf(error);
    throw new PintailError(`${place} is truncated or damaged (${cause}).`);
  }
}
