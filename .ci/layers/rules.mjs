/** Who may import whom. docs/architecture.md gives the reasons. */

/** The folders of `shared/`, lowest first. A folder may import its own row and those before it, but never in a cycle. */
const ENGINE = [
  ['sql', 'stores'],
  ['job'],
  ['protocol'],
  ['sources', 'cache'],
  ['plan'],
  ['shuffle', 'outputs', 'execute'],
  ['operators'],
  ['runs', 'aws'],
  ['coordinate'],
].map((row) => row.map((folder) => `shared/${folder}`));

/** What each top folder may import besides itself: a folder, a file, or a public entry point by its name. */
const ALLOWED = {
  shared: [],
  functions: ['shared/'],
  client: ['shared/', 'functions/', 'pintail/studies'],
  server: ['shared/', 'client/'],
  cli: ['shared/', 'client/', 'server/', 'functions/stack/plugin.ts', 'studies/index.ts', 'pintail/studies'],
  web: ['types of server/'],
  studies: ['pintail', 'pintail/client', 'pintail/study', 'pintail/web'],
};

export const CHECKED_FOLDERS = Object.keys(ALLOWED);

/** Binding is recursive as SQL is: a query holds expressions, and an expression can hold a query. */
export const MAY_BE_RECURSIVE = 'shared/plan/logical/';

/** Files that gather a public entry point's exports, or hand them to a job, and so stand above all the engine's folders. */
const ENGINE_ENTRIES = ['shared/index.ts', 'shared/study.ts', 'shared/job-module.ts'];

/** A top folder or a folder of the engine. Each file directly in `shared/` is a layer of its own. */
export function layerOf(file) {
  const [top, second] = file.split('/');
  return top === 'shared' ? `${top}/${second}` : top;
}

/** Why an import is not allowed, or undefined if it is. */
export function objection({ from, to, specifier, typeOnly }) {
  const top = from.split('/')[0];
  if (top === 'shared' && to.startsWith('shared/')) return engineObjection(layerOf(from), layerOf(to));
  if (to.startsWith(`${top}/`)) return undefined;
  const allows = (rule) =>
    rule === specifier ||
    (rule.includes('/') && [to, ...(typeOnly ? [`types of ${to}`] : [])].some((name) => name.startsWith(rule)));
  return ALLOWED[top].some(allows) ? undefined : `${top}/ may import only: ${ALLOWED[top].join(', ') || 'itself'}`;
}

function engineObjection(from, to) {
  if (from === to) return undefined;
  if (ENGINE_ENTRIES.includes(to) && !ENGINE_ENTRIES.includes(from))
    return 'the engine may not import its own entry point';
  const rowOf = (layer) => ENGINE.findIndex((row) => row.includes(layer));
  const unknown = [from, to].find((layer) => !layer.endsWith('.ts') && rowOf(layer) < 0);
  if (unknown) return `${unknown} has no place in .ci/layers/rules.mjs`;
  // A loose file has no row. What it may import follows from the ban on cycles.
  return rowOf(from) >= 0 && rowOf(to) > rowOf(from) ? `${to} is above ${from}` : undefined;
}
