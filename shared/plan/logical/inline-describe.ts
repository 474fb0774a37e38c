import type { Query, TableRef } from '../../sql/ast.ts';
import { parseQuery, printQuery } from '../../sql/parse.ts';
import { quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { allNodes, isTableRef, mapNodes, type Node } from '../../sql/walk.ts';

/**
 * Answers each DESCRIBE while planning, from the catalog's empty views, so that it scans nothing:
 *
 *   DESCRIBE t   becomes   VALUES ('city', 'VARCHAR', 'YES', NULL, NULL, NULL), ...
 *
 * One that cannot be bound alone, because it reads a CTE from outside itself, is left as it is.
 */
export async function inlineDescribes(session: Session, query: Query): Promise<Query> {
  const answers = new Map<Node, TableRef>();
  for (const node of allNodes(query)) {
    if (!isTableRef(node) || node.type !== 'SHOW_REF' || node.show_type !== 'DESCRIBE' || !node.query) continue;
    const rows = await printQuery(session, node.query)
      .then((sql) => session.rows<Record<string, string | null>>(`DESCRIBE ${sql}`))
      .catch(() => []);
    if (!rows[0]) continue;
    const cell = (text: string | null): string => `CAST(${text === null ? 'NULL' : quoteText(text)} AS VARCHAR)`;
    const values = rows.map((row) => `(${Object.values(row).map(cell).join(', ')})`);
    const names = Object.keys(rows[0]).map((name) => `"${name}"`);
    const answer = await parseQuery(session, `FROM (VALUES ${values.join(', ')}) AS described(${names.join(', ')})`);
    if (answer.type === 'SELECT_NODE') answers.set(node, answer.from_table);
  }
  const replace = (node: Node): unknown => answers.get(node) ?? mapNodes(node, replace);
  return answers.size === 0 ? query : mapNodes(query, replace);
}
