import { access, constants, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PintailError, required, UsageError } from '../errors.ts';
import type { OutputDefinition } from '../job/job.ts';
import type { Request } from '../job/request.ts';
import type { OutputTarget } from '../protocol/output.ts';
import type { Runtime } from '../runtime.ts';
import type { Column } from '../sql/column.ts';
import { sameName } from '../sql/names.ts';
import { joinUri } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import { type CommitLog, pathsOf, readCommitLog, SUCCESS } from './commit-log.ts';
import { isHiveName } from './hive.ts';
import { overlaps } from './overlap.ts';

const FOLDER_NAME = /^(?!\.)[^\p{Cc}"*/:<>?\\|]{1,200}(?<![. ])$/u;
const NESTED_TYPE = /^(STRUCT|MAP|UNION)\(|\]$/;
/** Hidden files, S3's folder markers, and notes that someone keeps beside a table. */
const NOT_DATA = /(^|\/)(\.|_(?![^/]*=)|~\$|README[^/]*$)|(\/|_\$folder\$|\.(md|txt|html|pdf|png|svg|sql|db|ini))$/i;

export function outputTarget(
  request: Request,
  table: string,
  columns: readonly Column[],
  definition: OutputDefinition,
): OutputTarget {
  if (!FOLDER_NAME.test(table)) {
    throw new UsageError(`Table "${table}" cannot be the name of a folder. Use letters, digits and underscores.`);
  }
  const format = request.outFormat;
  const requested = Object.hasOwn(request.partitionBy, table) ? request.partitionBy[table] : undefined;
  if (format === 'xlsx' && requested?.length) {
    throw new UsageError(`Table "${table}": an xlsx output is one workbook, and cannot be partitioned.`);
  }
  const wanted = format === 'xlsx' ? [] : (requested ?? definition.partitionBy ?? []);
  const partitionBy = [...new Set(wanted.map((name) => partitionColumn(table, columns, name)))];
  if (partitionBy.length === columns.length) {
    throw new UsageError(`Table "${table}" cannot be partitioned by all of its columns: its files would be empty.`);
  }
  const folder = joinUri(required(request.out, 'the output folder'), table);
  return { folder, format, partitionBy, singleFile: request.singleFile || format === 'xlsx' };
}

function partitionColumn(table: string, columns: readonly Column[], name: string): string {
  const column = columns.find((candidate) => sameName(candidate.name, name));
  const refusal = `Table "${table}" cannot be partitioned by "${name}"`;
  if (!column) throw new UsageError(`${refusal}: its columns are ${columns.map((each) => each.name).join(', ')}.`);
  if (NESTED_TYPE.test(column.type)) throw new UsageError(`${refusal}: a ${column.type} cannot name a folder.`);
  if (!isHiveName(column.name)) throw new UsageError(`${refusal}: give the column a plain name with AS.`);
  return column.name;
}

/** Refuses, before any work is done, what publishing could not do safely. */
export async function checkTargets(
  { store, home }: Runtime,
  targets: readonly OutputTarget[],
  inputUris: readonly string[],
): Promise<void> {
  for (const target of targets) {
    const { folder } = target;
    for (const uri of inputUris) {
      if (!(await overlaps(store, target, uri))) continue;
      throw new UsageError(`The output ${folder} overlaps the input ${uri}. Write to a folder outside the input.`);
    }
    if (['runs', 'scratch'].some((name) => `${folder}/`.startsWith(joinUri(home, name, '')))) {
      throw new UsageError(`The output ${folder} is where Pintail keeps, and clears, its own data. Write elsewhere.`);
    }
    const path = store.localPath(folder);
    if (path !== undefined) await refuseUnwritable(path, folder);
  }
  await Promise.all(
    targets.map(async ({ folder }) => refuseForeignFiles(store, folder, await readCommitLog(store, folder))),
  );
}

/** Readers would take such files for rows of the table, and they are not Pintail's to delete. */
export async function refuseForeignFiles(store: Store, folder: string, log: CommitLog): Promise<void> {
  let foreign = foreignFiles(log);
  if (foreign.length === 0) return;
  // A listing is not a snapshot: it can show another run's file and miss the entry that accounts for it.
  const again = new Set(foreignFiles(await readCommitLog(store, folder)));
  foreign = foreign.filter((path) => again.has(path)).sort();
  if (foreign.length === 0) return;
  const more = foreign.length > 1 ? ` and ${foreign.length - 1} more` : '';
  throw new PintailError(
    `The output ${folder} holds data that Pintail did not write: ${foreign[0]}${more}. ` +
      'Move it away, or write to another folder.',
  );
}

function foreignFiles({ entries, sizes }: CommitLog): string[] {
  const own = new Set(entries.flatMap(({ name, publication }) => [name, ...pathsOf(publication)]));
  return [...sizes]
    .filter(([path, size]) => path !== '' && !own.has(path) && (path === SUCCESS ? size > 0 : !NOT_DATA.test(path)))
    .map(([path]) => path);
}

async function refuseUnwritable(path: string, folder: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) return dirname(path) === path ? undefined : refuseUnwritable(dirname(path), folder);
  if (!stats.isDirectory()) throw new UsageError(`Cannot write to ${folder}: ${path} is a file, not a folder.`);
  await access(path, constants.W_OK).catch(() => {
    throw new PintailError(`Cannot write to ${folder}: ${path} is read-only.`);
  });
}
