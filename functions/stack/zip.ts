import { createWriteStream } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import type { Config } from '../../shared/job/config.ts';
import { bundleFunctions } from './bundle.ts';
import { type Architecture, findLambdaDuckDb } from './duckdb.ts';
import { ARTIFACT } from './functions.ts';

/** Fixed, so that the same code gives the same zip and a deploy with no change is skipped. */
const ENTRY = { mtime: new Date(2000, 0, 1), mode: 0o100644, forceDosTimestamp: true };

/** Writes one zip for all the functions: their code, and DuckDB's native library. */
export async function zipFunctions(folder: string, config: Config, architecture: Architecture): Promise<void> {
  const duckDb = await findLambdaDuckDb(folder, architecture);
  const zip = new ZipFile();
  for (const [name, contents] of await bundleFunctions(folder, config))
    zip.addBuffer(Buffer.from(contents), name, ENTRY);
  const libraryFiles = (await readdir(duckDb.folder)).sort();
  const file = join(folder, ARTIFACT);
  await mkdir(dirname(file), { recursive: true });
  for (const name of libraryFiles) zip.addFile(join(duckDb.folder, name), `node_modules/${duckDb.name}/${name}`, ENTRY);
  zip.end();
  await new Promise<void>((resolve, reject) => {
    zip.on('error', reject);
    pipeline(zip.outputStream, createWriteStream(file)).then(resolve, reject);
  });
}
