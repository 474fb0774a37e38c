import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type Demo, demoFiles } from '../../studies/demo.ts';

/** Writes a study's synthetic files below `folder`, and gives their paths. */
export async function writeDemoFiles(demo: Demo, folder: string): Promise<string[]> {
  const paths: string[] = [];
  for (const [name, content] of Object.entries(demoFiles(demo))) {
    const path = join(folder, name);
    const bytes = name.endsWith('.gz') ? gzipSync(content) : Buffer.from(content);
    paths.push(path);
    // Another demo may be reading the file, and a run fails if its input changes.
    if ((await readFile(path).catch(() => undefined))?.equals(bytes)) continue;
    const draft = join(dirname(path), `.${basename(path)}.${process.pid}`);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, bytes);
    await rename(draft, path);
  }
  return paths;
}
