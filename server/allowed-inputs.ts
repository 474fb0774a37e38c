import { isAbsolute, relative } from 'node:path';
import { absoluteUri } from '../client/paths.ts';
import { UsageError } from '../shared/errors.ts';
import { listRuns } from '../shared/runs/read.ts';
import type { StartRequest } from './api.ts';
import type { Site } from './site.ts';

/**
 * Makes the form's inputs absolute. A job shows what it reads, so each must lie where the user has already pointed
 * Pintail: in a folder of the `ui` command, in the runs' own bucket, or in an input or output of an earlier run.
 */
export async function allowedInputs(
  { runner, inputFolders = [] }: Site,
  inputs: StartRequest['inputs'],
): Promise<Record<string, string[]>> {
  const { home } = runner.runtime;
  const earlier = (await listRuns(runner.runtime)).flatMap((run) => [
    ...run.inputs.flatMap(({ uris }) => uris),
    ...run.tables.flatMap(({ uri }) => uri ?? []),
  ]);
  const roots = [...inputFolders, ...(isS3(home) ? [home] : []), ...earlier];
  const check = (name: string, text: string): string => {
    const uri = absoluteUri(text, `Input ${name}`);
    if (roots.some((root) => isWithin(uri, root))) return uri;
    const folder = isS3(uri) ? 's3://BUCKET' : 'FOLDER';
    throw new UsageError(
      `Input ${name}: ${uri} is outside the places that this form may read. Start it with: pintail ui --data ${folder}`,
    );
  };
  return Object.fromEntries(Object.entries(inputs).map(([name, uris]) => [name, uris.map((uri) => check(name, uri))]));
}

function isWithin(uri: string, root: string): boolean {
  if (isS3(uri) || isS3(root)) return `${uri}/`.startsWith(root.replace(/\/?$/, '/'));
  const rest = relative(root, uri);
  // A pattern can spell the parent folder too, as in `{..,a}`.
  return !isAbsolute(rest) && !/(^|[\\/{,(|])\.\.($|[\\/},)|])/.test(rest);
}

function isS3(uri: string): boolean {
  return uri.startsWith('s3://');
}
