import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { dist, replace, root } from '../../cli/build/bundle.mjs';

const folder = join(dist, 'web');

/** These are ready for a browser. Passing Plotly through the bundler would take longer than all the rest. */
const COPIED = {
  'index.html': 'web/index.html',
  'icon.svg': 'web/icon.svg',
  'plotly.js': 'node_modules/plotly.js-dist-min/plotly.min.js',
  'es-provinces.json': 'node_modules/es-atlas/es/provinces.json',
  'us-states.json': 'node_modules/us-atlas/states-10m.json',
  'world-countries.json': 'node_modules/world-atlas/countries-110m.json',
};

/** A server that is starting may be reading the files of the build before. */
const KEEP_OLD_FILES_MS = 60 * 1000;

/** Builds dist/web, and returns the paths of all that went into it. */
export async function buildWeb() {
  const common = {
    absWorkingDir: root,
    outdir: folder,
    bundle: true,
    minify: true,
    target: ['chrome111', 'firefox115', 'safari16.4'],
    loader: { '.svg': 'dataurl' },
    write: false,
    metafile: true,
    logLevel: 'silent',
  };
  const builds = await Promise.all([
    build({ ...common, entryPoints: { app: 'web/main.tsx', ...studyPages() }, format: 'esm', splitting: true }),
    build({ ...common, entryPoints: { report: 'web/report/main.tsx' }, format: 'iife' }),
  ]);
  for (const { path, contents } of builds.flatMap(({ outputFiles }) => outputFiles)) replace(path, contents);
  for (const [name, source] of Object.entries(COPIED)) replace(join(folder, name), readFileSync(join(root, source)));
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const changedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (Date.now() - changedAt > KEEP_OLD_FILES_MS) rmSync(path, { force: true });
  }
  return [...builds.flatMap(({ metafile }) => Object.keys(metafile.inputs)), ...Object.values(COPIED)];
}

/** Built with the app, so that they share one copy of Preact and of the page's state. */
function studyPages() {
  const pages = readdirSync(join(root, 'studies')).map((name) => [`study-${name}`, `studies/${name}/web/page.tsx`]);
  return Object.fromEntries(pages.filter(([, path]) => existsSync(join(root, path))));
}
