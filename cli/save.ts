/** `--save [TABLE=]FILE`. */
import { findTable } from '../client/open-table.ts';
import { absoluteUri } from '../client/paths.ts';
import { checkSave, saveTable } from '../client/save.ts';
import { explainRun } from '../shared/coordinate/explain.ts';
import { UsageError } from '../shared/errors.ts';
import { parseRequest, type RequestInput } from '../shared/job/request.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import type { Runtime } from '../shared/runtime.ts';
import type { ResultFlags } from './flags.ts';
import { splitName } from './inputs.ts';
import { plural, say } from './terminal/text.ts';

/** Finds what is wrong with `--save` before the run, and gives the request and flags that name its table. */
export async function planSave<Flags extends ResultFlags>(
  runtime: Runtime,
  request: RequestInput,
  flags: Flags,
): Promise<[RequestInput, Flags]> {
  if (flags.save === undefined) return [request, flags];
  const { table: named, uri } = targetOf(flags.save, flags);
  const { inputs, keep } = parseRequest(request);
  await checkSave(runtime, uri, Object.values(inputs).flat());
  const table = named ?? (await onlyOutput(runtime, request));
  return [
    { ...request, keep: [...keep, table] },
    { ...flags, save: `${table}=${uri}` },
  ];
}

export async function saveResult(runtime: Runtime, record: RunRecord, flags: ResultFlags): Promise<void> {
  if (flags.save === undefined) return;
  const { table: name, uri } = targetOf(flags.save, flags);
  const table = findTable(record, name);
  await checkSave(
    runtime,
    uri,
    record.inputs.flatMap(({ uris }) => uris),
  );
  await saveTable(runtime, table, uri);
  if (!flags.quiet) say(`Saved ${plural(table.rows ?? 0, 'row')} as ${uri}`);
}

function targetOf(text: string, { print }: ResultFlags): { readonly table: string | undefined; readonly uri: string } {
  const [table = print, file] = splitName(text);
  return { table, uri: absoluteUri(file, '--save') };
}

async function onlyOutput(runtime: Runtime, request: RequestInput): Promise<string> {
  if (request.job === undefined) return 'result';
  const declared = Object.keys((await runtime.loadJob(request.job)).outputs ?? {});
  const names =
    declared.length === 1
      ? declared
      : (await explainRun(runtime, { ...request, out: undefined })).tables.map(({ name }) => name);
  if (names[0] !== undefined && names.length === 1) return names[0];
  throw new UsageError(
    `--save writes one table. Name it, as in --save TABLE=FILE. The tables are: ${names.join(', ')}.`,
  );
}
