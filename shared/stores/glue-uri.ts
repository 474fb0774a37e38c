import { UsageError } from '../errors.ts';

export function isGlueUri(uri: string): boolean {
  return uri.startsWith('glue://');
}

export function parseGlueUri(uri: string): { readonly DatabaseName: string; readonly Name: string } {
  const [, DatabaseName, Name] = /^glue:\/\/([^/]+)\/([^/]+)\/?$/.exec(uri) ?? [];
  if (!DatabaseName || !Name) throw new UsageError(`${uri} does not name a table. Write it as glue://DATABASE/TABLE.`);
  return { DatabaseName, Name };
}
