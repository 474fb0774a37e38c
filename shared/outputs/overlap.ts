import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { GLOB_CHARACTER, matches, reaches, segments } from '../job/path-patterns.ts';
import type { OutputTarget } from '../protocol/output.ts';
import type { Store } from '../stores/store.ts';

/** Whether an input reads from a table's folder, or would once the table is there. */
export async function overlaps(store: Store, { folder, format }: OutputTarget, inputUri: string): Promise<boolean> {
  const [output, input] = [store.localPath(folder), store.localPath(inputUri)];
  if (output === undefined || input === undefined) {
    return output === input && reaches(segments(inputUri), segments(folder), format);
  }
  const real = segments(await resolveLinks(output));
  if (reaches(segments(input), segments(output), format)) return true;
  for await (const pattern of aliases(segments(input))) if (reaches(pattern, real, format)) return true;
  return false;
}

/** Every real path pattern that this one can stand for, given the symbolic links in it and below it. */
async function* aliases(pattern: readonly string[]): AsyncIterable<readonly string[]> {
  const firstGlob = pattern.findIndex((part) => GLOB_CHARACTER.test(part));
  const fixed = firstGlob < 0 ? pattern.length : firstGlob;
  const base = await resolveLinks(`/${pattern.slice(0, fixed).join('/')}`);
  yield [...segments(base), ...pattern.slice(fixed)];
  yield* linksBelow(base, pattern.slice(fixed), new Set());
}

async function* linksBelow(
  folder: string,
  rest: readonly string[],
  seen: Set<string>,
): AsyncIterable<readonly string[]> {
  if (seen.has(join(folder, ...rest))) return;
  seen.add(join(folder, ...rest));
  const [part = '**'] = rest;
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    if (entry.isFile() || entry.name.startsWith('.') || !matches(part, entry.name)) continue;
    const [path, further] = [await resolveLinks(join(folder, entry.name)), part === '**' ? rest : rest.slice(1)];
    if (entry.isSymbolicLink()) yield [...segments(path), ...further];
    yield* linksBelow(path, further, seen);
  }
}

/** Like `realpath`, for a path whose end may not exist yet. */
async function resolveLinks(path: string): Promise<string> {
  return realpath(path).catch(async () => join(await resolveLinks(dirname(path)), basename(path)));
}
