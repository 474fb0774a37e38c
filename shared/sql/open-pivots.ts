/**
 * An open PIVOT takes its values from the data: `PIVOT t ON year`, or `ON year IN (SELECT ...)`. DuckDB's parser makes
 * several statements of it, one more for each such column, and gives no syntax tree for those. So each column is given
 * the name of an enum instead, `ON year IN pintail_open_pivot_7`, which is parsed as one query.
 *
 * The parser says where that name belongs: at a place where adding it makes one statement fewer.
 */

import type { PivotColumn, Query } from './ast.ts';
import { PARAMETER } from './names.ts';
import type { Session } from './session.ts';
import { mapNodes, type Node } from './walk.ts';

const MARK = 'pintail_open_pivot_';
/** Where an ON expression may end, or its subquery begin. Most of these places are neither. */
const PLACES = /\bIN\s*(?=\()|(?<=\S)(?=[\s,);]|--|\/\*|$)|(?<=['")\]])(?=\w)/gi;

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

type Parse = (sql: string) => Promise<Query>;

export function isOpen(column: PivotColumn): boolean {
  return column.pivot_enum.startsWith(MARK);
}

/** Undefined unless `sql` is one query with open PIVOTs. Positions in the tree are those in `sql`. */
export async function parseOpenPivots(session: Session, sql: string, parse: Parse): Promise<Query | undefined> {
  const edits = await findEdits(session, sql);
  if (edits.length === 0) return undefined;
  const tree = await parse(edited(sql, edits));

  const bytesTo = (index: number): number => Buffer.byteLength(sql.slice(0, index));
  const subqueries = new Map<string, Query>();
  for (const { start, end, text } of edits.filter(({ start, end }) => end > start)) {
    subqueries.set(text.trim(), await parse(' '.repeat(bytesTo(start)) + sql.slice(start, end)));
  }
  const original = (position: number): number =>
    edits.reduce(
      (at, { start, end, text }) => (at > bytesTo(start) ? at - text.length + bytesTo(end) - bytesTo(start) : at),
      position,
    );
  const restore = (given: Node): Node => {
    const node = mapNodes(given, restore);
    const subquery = subqueries.get(String(node.pivot_enum));
    if (subquery) return { ...node, values_query: subquery };
    return typeof node.query_location === 'number' ? { ...node, query_location: original(node.query_location) } : node;
  };
  return mapNodes(tree, restore);
}

async function findEdits(session: Session, sql: string): Promise<Edit[]> {
  // DuckDB allows an open PIVOT no parameters. Pintail's become literals before it runs, so here they pass as names.
  const statementsIn = (text: string): Promise<number> =>
    session.connection.extractStatements(text.replace(PARAMETER, '_$1')).then(
      ({ count }) => count,
      () => Infinity,
    );
  const edits: Edit[] = [];
  let statements = await statementsIn(sql);
  const earliest = sql.search(/pivot|$/i);
  for (const { 0: keyword, index } of sql.matchAll(PLACES)) {
    if (statements === 1 || statements === Infinity) break;
    const start = index + keyword.length;
    if (start < (edits.at(-1)?.end ?? earliest)) continue;
    const ends = keyword ? [...sql.slice(start).matchAll(/\)/g)].map((closer) => start + closer.index + 1) : [start];
    for (const end of ends) {
      if (keyword && (await statementsIn(sql.slice(start, end))) === Infinity) continue;
      const edit = { start, end, text: ` ${keyword ? '' : 'IN '}${MARK}${start} ` };
      const fewer = await statementsIn(edited(sql, [...edits, edit]));
      if (fewer < statements) edits.push(edit);
      statements = Math.min(statements, fewer);
      break;
    }
  }
  return statements === 1 ? edits : [];
}

function edited(sql: string, edits: readonly Edit[]): string {
  return edits.reduceRight((rest, { start, end, text }) => rest.slice(0, start) + text + rest.slice(end), sql);
}
