import { mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type BuildFailure, build, type Message, type Plugin } from 'esbuild';
import { messageOf, PintailError, required } from '../../shared/errors.ts';
import * as api from '../../shared/index.ts';
import type { Job } from '../../shared/job/job.ts';
import { API_KEY, codeDigest, findJob, provideApi, SOURCE_CONDITION } from '../../shared/job-module.ts';

/** The job gets the running copy of Pintail, whichever is installed beside it, and even if none is. */
const runningApi: Plugin = {
  name: 'pintail',
  setup(bundler) {
    bundler.onResolve({ filter: /^pintail$/ }, () => ({ path: 'pintail', namespace: 'api' }));
    bundler.onLoad({ filter: /./, namespace: 'api' }, () => ({
      contents: `export const { ${Object.keys(api).join(', ')} } = globalThis[Symbol.for('${API_KEY}')];`,
    }));
  },
};

export interface UserModule {
  readonly exported: Readonly<Record<string, unknown>>;
  /** The absolute paths of the file and of all that it imports. */
  readonly sources: readonly string[];
  /** Gives a job of this module the code's digest, and errors that name a file and line. */
  adopt(job: Job): Job;
}

/** Compiles a job file or a configuration with all that it imports, and runs it. Types are not checked. */
export async function importUserModule(path: string): Promise<UserModule> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'pintail-job-')));
  const bundle = join(folder, 'job.mjs');
  try {
    const { code, map, sources } = await compileJobFile(path, bundle);
    const located = (error: unknown): PintailError => {
      return new PintailError(`${placeOf(error, bundle, map) ?? path}: ${messageOf(error)}`);
    };
    await writeFile(bundle, code);
    provideApi();
    const exported = await import(pathToFileURL(bundle).href).catch((error) => Promise.reject(located(error)));
    const digest = codeDigest(code);
    const adopt = (job: Job): Job => ({
      ...job,
      digest,
      tables(context) {
        try {
          return job.tables(context);
        } catch (error) {
          throw error instanceof PintailError ? error : located(error);
        }
      },
    });
    return { exported, sources, adopt };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function importJobFile(path: string): Promise<Job> {
  const { exported, adopt } = await importUserModule(path);
  return adopt(findJob(path, exported));
}

interface Compiled extends Pick<UserModule, 'sources'> {
  readonly code: string;
  readonly map: string;
}

export async function compileJobFile(path: string, outfile: string): Promise<Compiled> {
  const url = JSON.stringify(pathToFileURL(path).href);
  const [filename, folder] = [JSON.stringify(path), JSON.stringify(dirname(path))];
  const { outputFiles, metafile } = await build({
    entryPoints: [path],
    outfile,
    absWorkingDir: dirname(path),
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    metafile: true,
    plugins: [runningApi],
    conditions: [SOURCE_CONDITION, 'module'],
    // CommonJS dependencies call `require`, and a job may look for files beside itself.
    banner: { js: `const require = process.getBuiltinModule('node:module').createRequire(${url});` },
    define: {
      'import.meta.url': url,
      'import.meta.filename': filename,
      'import.meta.dirname': folder,
      __filename: filename,
      __dirname: folder,
    },
  }).catch((failure: BuildFailure) => {
    if (!failure.errors?.length) throw failure;
    throw new PintailError(failure.errors.map((error) => describe(error, path)).join('\n'));
  });
  const text = (name: string): string => required(outputFiles.find((file) => file.path === name)?.text, name);
  const sources = Object.keys(metafile.inputs).map((file) => resolve(dirname(path), file));
  return { code: text(outfile), map: text(`${outfile}.map`), sources };
}

function describe({ text, location }: Message, path: string): string {
  const cause = text.replace('"api:pintail"', '"pintail"');
  if (!location) return `${path}: ${cause}`;
  const { file, line, column, lineText } = location;
  return `${resolve(dirname(path), file)}:${line}:${column + 1}: ${cause}\n  ${lineText.trim().slice(0, 200)}`;
}

/** The innermost place in the user's own files that a stack trace passes through. */
function placeOf(error: unknown, bundle: string, map: string): string | undefined {
  const sourceMap = new SourceMap(JSON.parse(map));
  for (const [, line, column] of String((error as Error)?.stack).matchAll(/job\.mjs:(\d+):(\d+)/g)) {
    const entry = sourceMap.findEntry(Number(line) - 1, Number(column) - 1);
    if (!('originalSource' in entry) || entry.originalSource.includes('node_modules/')) continue;
    const file = resolve(dirname(bundle), decodeURI(entry.originalSource));
    return `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  }
  return undefined;
}
