import pMap from 'p-map';
import { z } from 'zod';
import { PintailError } from '../errors.ts';
import { ObjectMissing } from '../stores/errors.ts';
import { joinUri, listAll, readBytes } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';

/**
 * What Pintail wrote to a table's folder, kept in that folder. An attempt to publish lists its files in a `.begun`
 * entry before it writes any, and claims its run's `.committed` entry once all are there. `_SUCCESS` repeats the
 * newest committed entry. Only a file that an entry lists is ever deleted.
 */

export const COMMIT_LOG_VERSION = 1;
export const SUCCESS = '_SUCCESS';
export const CREATE_TABLE = '_create_table.sql';

const ENTRY_NAME = /^\.pintail-[^/]+\.(begun|committed)$/;

const publicationSchema = z.object({
  pintail: z.int(),
  run: z.string(),
  startedAt: z.iso.datetime({ offset: true }),
  attempt: z.string(),
  publishedAt: z.iso.datetime(),
  format: z.string(),
  rows: z.number(),
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
  partitionBy: z.array(z.string()),
  createTable: z.string().nullable(),
  /** In row order, relative to the folder. */
  files: z.array(z.object({ path: z.string(), bytes: z.number() })),
});

export type Publication = z.infer<typeof publicationSchema>;

export interface Entry {
  readonly name: string;
  readonly committed: boolean;
  readonly publication: Publication;
}

export interface CommitLog {
  readonly entries: readonly Entry[];
  /** The newest committed publication: the one that the folder should hold. */
  readonly current: Publication | undefined;
  /** The size of everything in the folder, by relative path. */
  readonly sizes: ReadonlyMap<string, number>;
}

export const begunName = ({ attempt }: Publication): string => `.pintail-${attempt}.begun`;
export const committedName = ({ run }: Publication): string => `.pintail-${encodeURIComponent(run)}.committed`;
/** Where a file waits, hidden from readers, until all of the run's files have been copied. */
export const pendingName = ({ attempt }: Publication, index: number): string => `.pintail-${attempt}.${index}.pending`;

/** Every path that an attempt may have written. */
export function pathsOf(publication: Publication): string[] {
  return publication.files.flatMap(({ path }, index) => [path, pendingName(publication, index)]);
}

/** Positive if `a` is of a newer run than `b`. */
export function compareRuns(a: Pick<Publication, 'run' | 'startedAt'>, b: Publication): number {
  return Date.parse(a.startedAt) - Date.parse(b.startedAt) || Number(a.run > b.run) - Number(a.run < b.run);
}

/** `known` entries are not read again. Only `_SUCCESS` changes, and then to repeat an entry that the listing shows. */
export async function readCommitLog(store: Store, folder: string, known: readonly Entry[] = []): Promise<CommitLog> {
  const prefix = joinUri(folder, '');
  const sizes = new Map((await listAll(store, folder)).map(({ uri, size }) => [uri.slice(prefix.length), size]));
  // `_SUCCESS` comes last so that an entry, which only one attempt can claim, wins a tie with it.
  const names = [...sizes.keys()].filter((name) => ENTRY_NAME.test(name)).concat(sizes.has(SUCCESS) ? SUCCESS : []);
  const read = async (name: string): Promise<Entry[]> => {
    const entry = known.findLast((candidate) => candidate.name === name);
    const publication = entry ? entry.publication : await readPublication(store, prefix + name);
    return publication ? [{ name, committed: !name.endsWith('.begun'), publication }] : [];
  };
  const entries = (await pMap(names, read, { concurrency: 16 })).flat();
  let current: Publication | undefined;
  for (const { committed, publication } of entries) {
    if (committed && (!current || compareRuns(publication, current) > 0)) current = publication;
  }
  return { entries, current, sizes };
}

/** Gives undefined for a file that is gone, or that another tool wrote. */
export async function readPublication(store: Store, uri: string): Promise<Publication | undefined> {
  let content: { pintail?: number } | null;
  try {
    content = JSON.parse((await readBytes(store, uri)).toString());
  } catch (error) {
    if (error instanceof ObjectMissing || error instanceof SyntaxError) return undefined;
    throw error;
  }
  if ((content?.pintail ?? 0) > COMMIT_LOG_VERSION) {
    throw new PintailError(`${uri} was written by a newer Pintail. Upgrade, or write to another folder.`);
  }
  return publicationSchema.safeParse(content).data;
}
