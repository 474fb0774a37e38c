import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import own from '../../package.json' with { type: 'json' };
import { messageOf, UsageError } from '../../shared/errors.ts';

const entries = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({ scripts: entries, dependencies: entries, devDependencies: entries });

type Manifest = z.output<typeof manifestSchema>;

const TEST_SCRIPT = 'vitest run';
const NPM_PLACEHOLDER = 'echo "Error: no test specified" && exit 1';

/** The project's package.json with what it lacks added. `text` is absent if it lacks nothing. */
export async function planManifest(
  folder: string,
  pintailRoot: string,
  name: string,
): Promise<{ text?: string; notes: string[] }> {
  const path = join(folder, 'package.json');
  const before = await readIfPresent(path);
  const manifest = before === undefined ? { name, private: true, type: 'module' } : parse(path, before);
  const added = addMissing(manifest, pintailRoot);
  const { scripts }: Manifest = manifest;
  const notes = scripts?.test?.includes('vitest')
    ? []
    : ['Kept your test script. The sample test runs with: npx vitest run'];
  if (added.length === 0) return { notes };

  const indent = /^[ \t]+(?=")/m.exec(before ?? '')?.[0] ?? '  ';
  const text = `${JSON.stringify(manifest, null, indent)}\n`.replaceAll('\n', before?.includes('\r\n') ? '\r\n' : '\n');
  return { text, notes: [`Added to package.json: ${added.join(', ')}`, ...notes] };
}

function addMissing(manifest: Manifest, pintailRoot: string): string[] {
  const added: string[] = [];
  const wanted = [
    // Only a command that was run from elsewhere, such as a clone, finds this one missing.
    ['dependencies', 'pintail', `file:${pintailRoot}`],
    ['devDependencies', 'serverless', own.devDependencies.serverless],
    ['devDependencies', 'vitest', own.devDependencies.vitest],
  ] as const;
  const installed = { ...manifest.dependencies, ...manifest.devDependencies };
  for (const [field, name, version] of wanted) {
    if (name in installed || manifest.name === name || (name === 'serverless' && 'osls' in installed)) continue;
    manifest[field] = { ...manifest[field], [name]: version };
    added.push(name);
  }
  if ((manifest.scripts?.test ?? NPM_PLACEHOLDER) === NPM_PLACEHOLDER) {
    manifest.scripts = { ...manifest.scripts, test: TEST_SCRIPT };
    added.push('a test script');
  }
  return added;
}

/** Gives the parsed JSON itself, whose keys are in the user's order. */
function parse(path: string, text: string): Manifest {
  try {
    const manifest = JSON.parse(text.replace(/^\uFEFF/, ''));
    const { error } = manifestSchema.safeParse(manifest);
    if (error) throw new Error(z.prettifyError(error));
    return manifest;
  } catch (error) {
    throw new UsageError(`${path} is not valid, so nothing was written: ${messageOf(error)}`);
  }
}

export function readIfPresent(path: string): Promise<string | undefined> {
  return readFile(path, 'utf8').catch((error) => {
    if (error.code === 'ENOENT') return undefined;
    throw new UsageError(`Cannot read ${path}: ${messageOf(error)}`);
  });
}
