/** Writers that cannot rename in S3 put their files in place first, and say in a marker which of them count. */
import { unescape as percentDecode } from 'node:querystring';
import pLimit from 'p-limit';
import pMap from 'p-map';
import { z } from 'zod';
import { PintailError } from '../../errors.ts';
import { readBytes } from '../../stores/objects.ts';
import type { StoredObject } from '../../stores/store.ts';
import { checked, LOG_FILES_AT_ONCE } from '../tables/table.ts';
import { ancestorsOf, splitPath } from './names.ts';
import type { Tree } from './walk.ts';

/** The markers of one folder, by their paths in it. */
type Markers = ReadonlyMap<string, StoredObject>;

interface Folder {
  readonly uri: string;
  readonly markers: Markers;
  read(marker: StoredObject): Promise<string>;
}

interface Commits {
  /** For a path in the folder. */
  counts(path: string): boolean;
  /** Paths, or absolute paths that end with them, which must all be there. */
  readonly required?: readonly string[];
}

const PROTOCOLS = [databricks, sparkStreaming, pintail];

/** Without the files that were never committed, or have been replaced. `isWhole` says that no file is unlisted. */
export async function committedFiles<T extends StoredObject>(
  { store, unsigned }: Pick<Tree, 'store' | 'unsigned'>,
  files: readonly T[],
  markers: readonly StoredObject[],
  isWhole: boolean,
): Promise<readonly T[]> {
  const folders = new Map<string, Map<string, StoredObject>>();
  for (const marker of markers) {
    const [uri] = splitPath(marker.uri.replace(/_spark_metadata\/.*/, ''));
    folders.set(uri, (folders.get(uri) ?? new Map()).set(marker.uri.slice(uri.length), marker));
  }
  const limit = pLimit(LOG_FILES_AT_ONCE);
  const read = ({ uri, version }: StoredObject): Promise<string> =>
    limit(async () => String(await readBytes(store, uri, { version, unsigned })));
  const commits = new Map<string, Commits[]>();
  await pMap(folders, async ([uri, markers]) => {
    const found = (await Promise.all(PROTOCOLS.map((protocol) => protocol({ uri, markers, read })))).flatMap(
      (each) => each ?? [],
    );
    if (found.length > 0) commits.set(uri, found);
  });
  if (commits.size === 0) return files;

  const names = new Set(files.map(({ uri }) => splitPath(uri)[1]));
  for (const [folder, all] of isWhole ? commits : []) {
    const missing = all.flatMap(({ required = [] }) => required).find((path) => !names.has(splitPath(path)[1]));
    if (missing)
      throw new PintailError(
        `${folder} lacks the committed file ${missing}. To read the files that are there, name them with a glob such as **/part-*.`,
      );
  }
  return files.filter(({ uri }) =>
    ancestorsOf(uri).every(
      (folder) => commits.get(folder)?.every(({ counts }) => counts(uri.slice(folder.length))) ?? true,
    ),
  );
}

/** `_started_ID` opens a transaction, whose files have `tid-ID` in their names. `_committed_ID` lists what it added and removed. */
async function databricks({ markers, read }: Folder): Promise<Commits | undefined> {
  const changes = z.object({ added: z.array(z.string()).default([]), removed: z.array(z.string()).default([]) });
  const own = [...markers].filter(([name]) => /^_(started|committed)_[^/]+$/.test(name));
  if (own.length === 0) return undefined;
  // An empty marker is one that is still being written.
  const committed = own.filter(([name, { size }]) => name.startsWith('_committed_') && size > 0);
  const all = await pMap(committed, async ([, marker]) => {
    const text = await read(marker);
    return checked(marker.uri, changes, () => JSON.parse(text));
  });
  const [added, removed] = [new Set(all.flatMap((each) => each.added)), new Set(all.flatMap((each) => each.removed))];
  return {
    counts(path) {
      const id = /^[^/]*tid-(\d+)-[^/]*$/.exec(path)?.[1];
      // Vacuuming removes the markers of old transactions, once it has removed their stray files.
      const isTracked = markers.has(`_started_${id}`) || markers.has(`_committed_${id}`);
      return !removed.has(path) && (!isTracked || added.has(path));
    },
  };
}

/** `_spark_metadata/N` lists the files of batch N, and `N.compact` those of all batches up to it. */
async function sparkStreaming({ uri, markers, read }: Folder): Promise<Commits | undefined> {
  const entry = z.object({ path: z.string(), action: z.string().default('add') });
  const numbers = [...markers.keys()]
    .flatMap((name) => /^_spark_metadata\/(\d+)(\.compact)?$/.exec(name)?.[1] ?? [])
    .map(Number);
  if (numbers.length === 0) return undefined;
  const batches: StoredObject[] = [];
  for (let batch = numbers.reduce((a, b) => Math.max(a, b)); batch >= 0; batch--) {
    const compact = markers.get(`_spark_metadata/${batch}.compact`);
    const marker = compact ?? markers.get(`_spark_metadata/${batch}`);
    if (!marker)
      throw new PintailError(
        `${uri}_spark_metadata has a gap: batch ${batch} is missing. To read all files, committed or not, name them with a glob such as **/part-*.`,
      );
    batches.unshift(marker);
    if (compact) break;
  }
  // Paths are absolute, and the folder may have moved since. Spark puts a UUID in each name.
  const live = new Map<string, string[]>();
  for (const [index, text] of (await pMap(batches, read)).entries()) {
    const [version, ...lines] = text.trim().split(/\r?\n/);
    const place = batches[index]?.uri ?? uri;
    if (version !== 'v1') throw new PintailError(`${place} is not version 1 of the log of Spark's file sink.`);
    for (const { path: encoded, action } of checked(place, z.array(entry), () =>
      lines.map((line) => JSON.parse(line)),
    )) {
      const path = percentDecode(encoded);
      const others = (live.get(splitPath(path)[1]) ?? []).filter((each) => each !== path);
      live.set(splitPath(path)[1], action === 'add' ? [...others, path] : others);
    }
  }
  return {
    counts: (path) => live.get(splitPath(path)[1])?.some((each) => `/${each}`.endsWith(`/${path}`)) ?? false,
    required: [...live.values()].flat(),
  };
}

/** While a run publishes, or after it was killed at it, two runs' files lie side by side, and `_SUCCESS` lists one run's. */
async function pintail({ markers, read }: Folder): Promise<Commits | undefined> {
  const entries = [...markers.keys()].filter((name) => /^\.pintail-.*\.(begun|committed)$/.test(name));
  if (entries.length < 2 && !entries[0]?.endsWith('.begun')) return undefined;
  const success = markers.get('_SUCCESS');
  const text = success?.size ? await read(success) : '{"files": []}';
  const { files } = checked(success?.uri ?? '', z.object({ files: z.array(z.object({ path: z.string() })) }), () =>
    JSON.parse(text),
  );
  const listed = new Set(files.map(({ path }) => path));
  return {
    counts: (path) => listed.has(path) || !/(^|\/)part-\d+-[0-9a-f]{12}\.\w+$/.test(path),
    required: [...listed],
  };
}
