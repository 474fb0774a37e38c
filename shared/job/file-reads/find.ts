import { PintailError, UsageError } from '../../errors.ts';
import type { Query, TableRef } from '../../sql/ast.ts';
import { sameName } from '../../sql/names.ts';
import { parseWithPositions } from '../../sql/parse.ts';
import type { Session } from '../../sql/session.ts';
import { isQuery, isTableRef, mapNodes, type Node } from '../../sql/walk.ts';
import type { Request } from '../request.ts';
import { type FileRead, fileReadOf, qualifiedName } from './file-read.ts';

/** One place where a query names files. */
export interface FileRef extends FileRead {
  readonly ref: TableRef;
  /** In bytes. */
  readonly offset: number;
}

export interface Reads {
  /** The names in its FROM clauses that are neither CTEs nor paths. */
  readonly tables: readonly string[];
  readonly files: readonly FileRef[];
}

/** What a request's query reads. A job declares its inputs, so nothing is looked for in its SQL. */
export async function findReads(session: Session, { sql, params }: Request): Promise<Reads> {
  // Planning reports a syntax error, so that the run has a record of it.
  const query = sql && (await tryParse(session, sql));
  const tables: string[] = [];
  // By offset, since the parser copies some subqueries, such as the one in `CASE (SELECT ...) WHEN`.
  const found = new Map<number, FileRef>();
  for (const ref of query ? tableRefs(query, []) : []) {
    const read = fileReadOf(ref, params);
    const { query_location: offset = 0 } = (ref.type === 'TABLE_FUNCTION' ? ref.function : ref) as {
      query_location?: number;
    };
    if (read) found.set(offset, { ...read, ref, offset });
    else if (ref.type === 'BASE_TABLE') tables.push(qualifiedName(ref));
  }
  const files = [...found.values()];
  for (const { name } of files) {
    const other = files.find((file) => file.name !== name && sameName(file.name, name));
    if (other) throw new UsageError(`${name} and ${other.name} differ only in case. Give one with --input NAME=URI.`);
  }
  return { tables, files };
}

/** The inputs of a request, with one for each file that it does not give yet. */
export function withFiles(inputs: Request['inputs'], files: readonly FileRead[]): Request['inputs'] {
  const missing = files.filter(({ name }) => !Object.keys(inputs).some((given) => sameName(given, name)));
  return { ...inputs, ...Object.fromEntries(missing.map(({ name, paths }) => [name, [...paths]])) };
}

export function tryParse(session: Session, sql: string): Promise<Query | undefined> {
  return parseWithPositions(session, sql).catch((error) =>
    error instanceof PintailError ? undefined : Promise.reject(error),
  );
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
