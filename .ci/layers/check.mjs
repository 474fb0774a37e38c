/** Checks the layering of the project in the working folder, and exits with 1 if it is broken. */
import { importsUnder } from './imports.mjs';
import { CHECKED_FOLDERS, layerOf, MAY_BE_RECURSIVE, objection } from './rules.mjs';

/** The cycles that a depth-first search meets, each as its imports. `nodeOf` says what a file counts as. */
function cyclesIn(imports, nodeOf) {
  const edges = new Map();
  for (const edge of imports) {
    const [from, to] = [nodeOf(edge.from), nodeOf(edge.to)];
    if (from !== to) edges.set(from, (edges.get(from) ?? new Map()).set(to, edge));
  }
  const [cycles, visited] = [[], new Set()];
  const visit = (node, path) => {
    const start = path.findIndex((edge) => nodeOf(edge.from) === node);
    if (start >= 0) cycles.push(path.slice(start));
    if (visited.has(node)) return;
    visited.add(node);
    for (const [next, edge] of edges.get(node) ?? []) visit(next, [...path, edge]);
  };
  for (const node of edges.keys()) visit(node, []);
  return cycles;
}

const describe = ({ from, to }) => `${from} imports ${to}`;
const listed = (title) => (cycle) => [title, ...cycle.map(describe)].join('\n  ');

const imports = importsUnder(CHECKED_FOLDERS);
// A forbidden import is reported once, and not again for each cycle that it closes.
const allowed = imports.filter((edge) => !objection(edge));
const excused = ({ from, to }) => from.startsWith(MAY_BE_RECURSIVE) && to.startsWith(MAY_BE_RECURSIVE);
const atRunTime = allowed.filter((edge) => !edge.typeOnly && !excused(edge));
// The studies stand outside: they use the entry points, and are handed back through one, as a user's jobs would be.
const betweenLayers = allowed.filter(({ to }) => layerOf(to) !== 'studies');
const problems = [
  ...imports.filter(objection).map((edge) => `${describe(edge)}: ${objection(edge)}`),
  ...cyclesIn(betweenLayers, layerOf).map(listed('A cycle between folders:')),
  ...cyclesIn(atRunTime, (file) => file).map(listed('A cycle between files, at run time:')),
];
for (const problem of problems) console.log(problem);
console.log(`${imports.length} imports checked; problems: ${problems.length}.`);
process.exitCode = problems.length > 0 ? 1 : 0;
