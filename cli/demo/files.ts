import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { randomLcg } from 'd3-random';
import type { Demo, DemoRun, Files, RequestInput } from '../../shared/study.ts';

export function demoFiles({ files }: Demo): Files {
  return files(randomLcg(0.201));
}

/** The request for a run whose files are below the URI `input`, and that writes to `<output>/<job>`. */
export function demoRequest({ show, inputs, ...run }: DemoRun, input: string, output: string): RequestInput {
  const uris = Object.entries(inputs).map(([name, from]) => {
    return [name, typeof from === 'string' ? `${input}/${from}` : `${output}/${from.job}/${from.table}/`];
  });
  return { ...run, inputs: Object.fromEntries(uris), out: `${output}/${run.job}`, keep: [show] };
}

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
