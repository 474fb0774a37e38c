import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../shared/errors.ts';
import { CONFIG_FILE, type Config, isConfig } from '../shared/job/config.ts';
import type { Job } from '../shared/job/job.ts';

/** A folder with a configuration. Its local inputs are absolute paths. */
export interface Project extends Config {
  readonly folder: string;
}

interface Loaded {
  readonly project: Project;
  readonly isFresh: () => boolean;
}

const loaded = new Map<string, Promise<Loaded | undefined>>();

/** The folder of the nearest configuration, looking no higher than the nearest package.json. It loads nothing. */
export function findProjectFolder(from = process.cwd()): string | undefined {
  if (existsSync(join(from, CONFIG_FILE))) return from;
  if (existsSync(join(from, 'package.json')) || dirname(from) === from) return undefined;
  return findProjectFolder(dirname(from));
}

/** The project that a folder belongs to. Its configuration is compiled again only when one of its sources changes. */
export async function loadProject(from = process.cwd()): Promise<Project | undefined> {
  const folder = findProjectFolder(resolve(from));
  if (folder === undefined) return undefined;
  const earlier = await loaded.get(folder);
  if (earlier?.isFresh()) return earlier.project;
  const loading = load(folder);
  loaded.set(
    folder,
    loading.catch(() => undefined),
  );
  return (await loading).project;
}

/** The jobs to list and offer: the project's, or the bundled ones outside any project. */
export async function listJobs(): Promise<readonly Job[]> {
  return (await loadProject())?.jobs ?? bundledJobs();
}

export async function bundledJobs(): Promise<readonly Job[]> {
  return (await import('pintail/studies')).jobs;
}

async function load(folder: string): Promise<Loaded> {
  const path = join(folder, CONFIG_FILE);
  const { importUserModule } = await import('./local/job-file.ts');
  const { exported, sources, adopt } = await importUserModule(path);
  const config = exported.default;
  if (!isConfig(config)) {
    throw new UsageError(
      `${path} has no configuration as its default export. Write: export default defineConfig({ ... })`,
    );
  }
  const absolute = (uri: string): string =>
    uri.includes('://') ? uri : resolve(folder, uri.replace(/^~(?=$|\/)/, homedir));
  const inputs = Object.fromEntries(Object.entries(config.inputs).map(([name, uris]) => [name, uris.map(absolute)]));
  const times = (): string => sources.map((file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs).join();
  const loadedAt = times();
  return { project: { ...config, folder, inputs, jobs: config.jobs.map(adopt) }, isFresh: () => times() === loadedAt };
}
