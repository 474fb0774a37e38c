import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';

/** Every import of the project's own code by a TypeScript file under `folders`. Build scripts are not TypeScript. */
export function importsUnder(folders) {
  const { paths } = JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions;
  const resolve = (from, specifier) =>
    specifier.startsWith('.') ? posix.join(posix.dirname(from), specifier) : paths[specifier]?.[0].replace('./', '');
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((from) => importsOf(from).map((found) => ({ ...found, from, to: resolve(from, found.specifier) })))
    .filter(({ to }) => to && /\.(tsx?|[mc]?js)$/.test(to));
}

function importsOf(file) {
  const { program, errors } = parseSync(file, readFileSync(file, 'utf8'));
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  const found = [];
  const add = (source, typeOnly) => {
    if (typeof source?.value === 'string') found.push({ specifier: source.value, typeOnly });
  };
  // `import { type A }` still loads its file, under verbatimModuleSyntax. Only `import type` does not.
  new Visitor({
    ImportDeclaration: (node) => add(node.source, node.importKind === 'type'),
    ExportNamedDeclaration: (node) => add(node.source, node.exportKind === 'type'),
    ExportAllDeclaration: (node) => add(node.source, node.exportKind === 'type'),
    ImportExpression: (node) => add(node.source, false),
    TSImportType: (node) => add(node.source, true),
  }).visit(program);
  return found;
}
