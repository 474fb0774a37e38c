import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { required } from '../shared/errors.ts';

export interface Asset {
  readonly type: string;
  readonly text: string;
}

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

let loaded: Promise<ReadonlyMap<string, Asset>> | undefined;

/** The built pages, by file name. They are read once, so no name in a request is ever looked for on disk. */
export function loadAssets(): Promise<ReadonlyMap<string, Asset>> {
  loaded ??= read();
  return loaded;
}

export async function assetText(name: string): Promise<string> {
  return required((await loadAssets()).get(name), `the built file ${name}`).text;
}

async function read(): Promise<Map<string, Asset>> {
  const root = dirname(createRequire(import.meta.url).resolve('pintail/package.json'));
  // Only a clone has the build script. There the pages are always the sources as they are now.
  const script = join(root, 'web', 'build', 'build.mjs');
  if (existsSync(script)) await (await import(pathToFileURL(script).href)).buildWeb();
  const folder = join(root, 'dist', 'web');
  const assets = new Map<string, Asset>();
  for (const name of await readdir(folder)) {
    const type = TYPES[extname(name)];
    if (type) assets.set(name, { type, text: await readFile(join(folder, name), 'utf8') });
  }
  return assets;
}
