import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** For esbuild's `define`: what `engine.ts` reads. The command and the functions get the same value from one package. */
export function defineEngineDigest(packageRoot) {
  const sources = readdirSync(join(packageRoot, 'shared'), { recursive: true }).filter((path) => path.endsWith('.ts'));
  const paths = ['package.json', ...sources.sort().map((path) => join('shared', path))];
  const hash = createHash('sha256');
  for (const path of paths) hash.update(`${path}\0`).update(readFileSync(join(packageRoot, path)));
  return { PINTAIL_ENGINE: JSON.stringify(hash.digest('hex')) };
}
