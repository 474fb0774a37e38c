/** The allow list: the pages may read and write only where the user has already pointed Pintail. */
import { isAbsolute, relative } from 'node:path';
import { loadProject } from '../client/project.ts';
import { completeRequest } from '../client/request.ts';
import { UsageError } from '../shared/errors.ts';
import { parseRequest, type RequestInput } from '../shared/job/request.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { listRuns } from '../shared/runs/read.ts';
import type { Site } from './site.ts';

/**
 * Completes a request from the pages, and refuses it unless all its inputs, the files in its query among them, and its
 * output are allowed. Both may lie in a folder of the `ui` command or in the stack's bucket. An input may also be one of
 * the project's, or an earlier run's input or output. The output may also be where an earlier run wrote.
 */
export async function allowedRequest({ runner, inputFolders = [] }: Site, given: RequestInput): Promise<RequestInput> {
  const { home } = runner.runtime;
  const request = await completeRequest(given, home);
  const { inputs, out } = parseRequest(request);
  const isOpen = (uri: string): boolean => isInAny(uri, [...inputFolders, ...(isRemote(home) ? [home] : [])]);
  let listed: Promise<RunRecord[]> | undefined;
  const earlier = (): Promise<RunRecord[]> => (listed ??= listRuns(runner.runtime));

  for (const [name, uris] of Object.entries(inputs)) {
    for (const uri of uris.filter((each) => !isOpen(each))) {
      if (isInAny(uri, Object.values((await loadProject())?.inputs ?? {}).flat())) continue;
      const known = (await earlier()).flatMap((run) => [
        ...run.inputs.flatMap((input) => input.uris),
        ...writtenBy(run),
      ]);
      if (!isInAny(uri, known)) throw outside(`Input ${name}`, uri, 'read');
    }
  }
  if (out !== undefined && !isOpen(out)) {
    const outs = (await earlier()).flatMap(writtenBy).map((table) => table.replace(/[\\/][^\\/]+[\\/]?$/, ''));
    if (!outs.includes(out.replace(/\/$/, ''))) throw outside('The output', out, 'write');
  }
  return request;
}

function writtenBy({ tables }: RunRecord): string[] {
  return tables.flatMap(({ uri }) => uri ?? []);
}

function outside(what: string, uri: string, verb: string): UsageError {
  const place = isRemote(uri) ? uri.split('/').slice(0, 3).join('/') : 'FOLDER';
  return new UsageError(
    `${what}: ${uri} is outside the places that these pages may ${verb}. Start them with: pintail ui --data ${place}`,
  );
}

function isInAny(uri: string, roots: readonly string[]): boolean {
  return roots.some((root) => {
    if (isRemote(uri) || isRemote(root)) return `${uri}/`.startsWith(root.replace(/\/?$/, '/'));
    const rest = relative(root, uri);
    // A pattern can spell the parent folder too, as in `{..,a}`.
    return !isAbsolute(rest) && !/(^|[\\/{,(|])\.\.($|[\\/},)|])/.test(rest);
  });
}

function isRemote(uri: string): boolean {
  return /^\w{2,}:\/\//.test(uri);
}
