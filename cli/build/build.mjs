import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildWeb } from '../../web/build/build.mjs';
import { bundle, dist, replace, root } from './bundle.mjs';

/** Builds all that the package ships. With --clean, nothing of an earlier build is kept. */

function writeDeclarations() {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc);
  execFileSync(process.execPath, [tsc, '--project', join(root, 'cli/build/tsconfig.json')], { stdio: 'inherit' });
}

/** Bundled packages' licences require their notices to ship with the bundle. */
function writeNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `# ${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}`;
  });
  replace(join(dist, 'THIRD-PARTY-NOTICES.txt'), notices.join('\n\n'));
}

if (process.argv.includes('--clean')) rmSync(dist, { recursive: true, force: true });
// `npx pintail` in a clone runs this script each time, and the command keeps its own bundle fresh.
if (process.env.npm_command !== 'exec' || !existsSync(dist)) {
  writeNotices([...(await bundle()), ...(await buildWeb())]);
  writeDeclarations();
}
