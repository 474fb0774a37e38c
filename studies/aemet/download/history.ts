import { z } from 'pintail';
import { joinUri, listAll, PintailError, readBytes, type Store } from 'pintail/study';

/** Hidden, so that it is no part of any input. */
const NAME = '.download.json';

const historySchema = z.object({
  version: z.literal(1),
  /** By path below the folder. With no rows there is no file. */
  files: z.record(z.string(), z.object({ fetchedOn: z.iso.date(), rows: z.int() })),
});

type Entry = z.output<typeof historySchema>['files'][string];

/** What earlier downloads put in a folder. */
export interface History {
  /** The day on which a file was fetched, unless it has since been deleted. */
  fetchedOn(path: string): string | undefined;
  add(entries: Readonly<Record<string, Entry>>): Promise<void>;
}

export async function openHistory(store: Store, folder: string): Promise<History> {
  const uri = joinUri(folder, NAME);
  const files = (await store.stat(uri)) ? parse(uri, await readBytes(store, uri)) : {};
  const present = new Set((await listAll(store, folder)).map((object) => object.uri));
  return {
    fetchedOn(path) {
      const entry = files[path];
      return entry?.rows === 0 || present.has(joinUri(folder, path)) ? entry?.fetchedOn : undefined;
    },
    async add(entries) {
      await store.write(uri, JSON.stringify({ version: 1, files: Object.assign(files, entries) }));
    },
  };
}

function parse(uri: string, bytes: Buffer): Record<string, Entry> {
  try {
    return historySchema.parse(JSON.parse(bytes.toString())).files;
  } catch {
    throw new PintailError(`${uri} is damaged, or from a later release. Delete it to download everything again.`);
  }
}
