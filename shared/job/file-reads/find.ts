import { PintailError, UsageError } from '../../errors.ts';
import type { TableRef } from '../../sql/ast.ts';
import { sameName } from '../../sql/names.ts';
import { parseQuery } from '../../sql/parse.ts';
import type { Session } from '../../sql/session.ts';
import { isQuery, isTableRef, mapNodes, type Node } from '../../sql/walk.ts';
import type { Request } from '../request.ts';
import { type FileRead, fileReadOf, qualifiedName } from './file-read.ts';

export interface Reads {
  /** The names in its FROM clauses that are not CTEs. */
  readonly tables: readonly string[];
  readonly files: readonly FileRead[];
}

/** What a request's query reads. A job declares its inputs, so nothing is looked for in its SQL. */
export async function findReads(session: Session, { sql, params }: Request): Promise<Reads> {
  // Planning reports a syntax error, so that the run has a record of it.
  const query = sql && (await parseQuery(session, sql).catch(ignoreUserError));
  const refs = query ? tableRefs(query, []) : [];
  const found = refs.flatMap((ref) => fileReadOf(ref, params) ?? []);
  const files = [...new Map(found.map((file) => [file.name, file])).values()];
  for (const { name } of files) {
    const other = files.find((file) => file.name !== name && sameName(file.name, name));
    if (other) throw new UsageError(`${name} and ${other.name} differ only in case. Give one with --input NAME=URI.`);
  }
  return { tables: refs.flatMap((ref) => (ref.type === 'BASE_TABLE' ? [qualifiedName(ref)] : [])), files };
}

/** The inputs of a request, with one for each file that it does not give yet. `locate` makes a URI of a path. */
export function withFiles(
  inputs: Request['inputs'],
  files: readonly FileRead[],
  locate: (path: string) => string,
): Request['inputs'] {
  const missing = files.filter(({ name }) => !Object.keys(inputs).some((given) => sameName(given, name)));
  return { ...inputs, ...Object.fromEntries(missing.map(({ name, paths }) => [name, paths.map(locate)])) };
}

/** All that a tree reads from, less the names of the CTEs that are in scope there. */
function tableRefs(node: object, outer: readonly string[]): TableRef[] {
  const found: TableRef[] = [];
  const ctes = [...outer];
  if (isQuery(node)) {
    if (node.type === 'RECURSIVE_CTE_NODE') ctes.push(node.cte_name);
    for (const { key, value } of node.cte_map.map) {
      found.push(...tableRefs(value, ctes));
      ctes.push(key);
    }
  } else if (isTableRef(node)) {
    const isCte = node.type === 'BASE_TABLE' && ctes.some((name) => sameName(name, qualifiedName(node)));
    if (!isCte) found.push(node);
  }
  mapNodes({ ...node, cte_map: null } as Node, (child) => found.push(...tableRefs(child, ctes)));
  return found;
}

function ignoreUserError(error: unknown): undefined {
  if (!(error instanceof PintailError)) throw error;
}
