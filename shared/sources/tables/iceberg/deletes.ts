/** Which delete files apply to which data file, by the rules under "Scan Planning" in Iceberg's specification. */
import { CONTENT, type Entry, metricOf } from './manifests.ts';

/** The field id of `file_path` in a position delete file. */
const FILE_PATH_ID = 2147483546;
const EVERY_FILE = 'all';

export type DataFile = Pick<Entry, 'file_path' | 'specId' | 'partition' | 'sequence'>;

export function isVector({ file_format }: Entry): boolean {
  return file_format.toLowerCase() === 'puffin';
}

export function indexDeletes(
  deletes: readonly Entry[],
  isUnpartitioned: (specId: number) => boolean,
): (file: DataFile) => Entry[] {
  const index = new Map<string, Entry[]>();
  for (const entry of deletes) {
    const path = entry.content === CONTENT.positionDeletes ? onlyPath(entry) : undefined;
    const isGlobal = entry.content === CONTENT.equalityDeletes && isUnpartitioned(entry.specId);
    const scope = path === undefined ? (isGlobal ? EVERY_FILE : partitionScope(entry)) : `file ${path}`;
    index.get(scope)?.push(entry) ?? index.set(scope, [entry]);
  }
  return (file) => {
    const near = [EVERY_FILE, partitionScope(file), `file ${file.file_path}`].flatMap(
      (scope) => index.get(scope) ?? [],
    );
    const equalities = near.filter(
      ({ content, sequence }) => content === CONTENT.equalityDeletes && file.sequence < sequence,
    );
    // A commit may delete by position the rows that it adds.
    const positions = near.filter(
      (entry) =>
        entry.content === CONTENT.positionDeletes && file.sequence <= entry.sequence && mayName(entry, file.file_path),
    );
    // A vector holds all earlier position deletes of its file.
    const [vector] = positions.filter(isVector).sort((a, b) => b.sequence - a.sequence);
    return [...(vector ? [vector] : positions), ...equalities];
  };
}

/** As text, since a manifest may hold as a long what an older one holds as an int. */
function partitionScope({ specId, partition }: DataFile): string {
  const values = partition.map((value) =>
    Buffer.isBuffer(value) ? value.toString('hex') : (value?.toString() ?? null),
  );
  return JSON.stringify([specId, values]);
}

function pathBounds({ lower_bounds, upper_bounds }: Entry): (Buffer | undefined)[] {
  return [metricOf(lower_bounds, FILE_PATH_ID), metricOf(upper_bounds, FILE_PATH_ID)];
}

function onlyPath(entry: Entry): string | undefined {
  const [lower, upper] = pathBounds(entry);
  return entry.referenced_data_file ?? (lower && upper?.equals(lower) ? lower.toString() : undefined);
}

function mayName(entry: Entry, path: string): boolean {
  const [lower, upper] = pathBounds(entry);
  const bytes = Buffer.from(path);
  return onlyPath(entry) === path || ((!lower || lower.compare(bytes) <= 0) && (!upper || upper.compare(bytes) >= 0));
}
