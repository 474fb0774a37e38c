import { readdir, stat } from 'node:fs/promises';
import { isAbsolute, join, relative } from 'node:path';
import { isData } from '../shared/sources/listing/names.ts';
import type { DataFiles } from './api.ts';

/** The list need not be complete, since any other path can be typed. */
const MAX_FOLDERS = 200;
const MAX_FILES = 200;
const MAX_FILES_IN_A_FOLDER = 25;

const DATA_ENDING = /\.(parquet|(csv|tsv|json|jsonl|ndjson)(\.gz|\.zst|\.bz2)?)$/i;
const PROJECT_FILE = /^(node_modules|dist|package(-lock)?\.json|tsconfig.*\.json|biome\.json)$/;

/** The data files nearest to the top of these local folders. A folder with many of one kind also gets a glob. */
export async function findDataFiles(roots: readonly string[]): Promise<DataFiles> {
  const folders = [...roots];
  const files = new Map<string, number | null>();
  let visited = 0;
  let isPartial = false;
  for (const folder of folders) {
    if (++visited > MAX_FOLDERS || files.size >= MAX_FILES) {
      isPartial = true;
      break;
    }
    const entries = (await readdir(folder, { withFileTypes: true }).catch(() => [])).filter(({ name }) => {
      return isData(name) && !PROJECT_FILE.test(name);
    });
    const subfolders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
    // A Hive-partitioned folder is one table.
    if (subfolders.length > 0 && subfolders.every((name) => name.includes('='))) files.set(`${shown(folder)}/`, null);
    else folders.push(...subfolders.slice(0, MAX_FOLDERS).map((name) => join(folder, name)));

    const names = entries
      .filter((entry) => !entry.isDirectory() && DATA_ENDING.test(entry.name))
      .map(({ name }) => name);
    if (names.length > MAX_FILES_IN_A_FOLDER) {
      for (const name of names) files.set(shown(join(folder, `*${DATA_ENDING.exec(name)?.[0]}`)), null);
      isPartial = true;
    }
    for (const name of names.slice(0, names.length > MAX_FILES_IN_A_FOLDER ? 3 : undefined)) {
      const found = await stat(join(folder, name)).catch(() => undefined);
      if (found?.isFile()) files.set(shown(join(folder, name)), found.size);
    }
  }
  return { files: [...files].map(([path, bytes]) => ({ path, bytes })), isPartial };
}

/** As short as a query can write it. */
function shown(path: string): string {
  const near = relative(process.cwd(), path) || '.';
  return near.startsWith('..') || isAbsolute(near) ? path : near;
}
