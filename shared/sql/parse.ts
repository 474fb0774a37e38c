import { PintailError, required } from '../errors.ts';
import type { ParsedExpression, Query } from './ast.ts';
import { castText, select } from './build.ts';
import { parseOpenPivots } from './open-pivots.ts';
import { quoteName, quoteText } from './quote.ts';
import type { Session } from './session.ts';
import { canonical, isExpression, isQuery, isTableRef, mapNodes, type Node } from './walk.ts';

interface Parsed {
  readonly error: boolean;
  readonly error_message?: string;
  readonly statements?: readonly { readonly node: Query }[];
}

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?(?:Infinity|\d[\d.eE+-]*)/g;
const BOXED_NUMBER = /\{"\$digits":"([^"]+)"\}/g;

/** Parses one query with DuckDB's own parser, and refuses any other statement. */
export async function parseQuery(session: Session, sql: string): Promise<Query> {
  return withoutPositions(await parseWithPositions(session, sql));
}

export async function parseExpression(session: Session, sql: string): Promise<ParsedExpression> {
  const query = await parseQuery(session, `SELECT ${sql}`);
  return required(query.type === 'SELECT_NODE' ? query.select_list[0] : undefined, 'an expression');
}

/** Makes a tree from `parseWithPositions` fit to print. */
export function withoutPositions<T extends object>(tree: T): T {
  return normalise(tree as Node) as T;
}

/** The tree as the parser gives it, where a node's `query_location` is its offset in bytes. It is not fit to print. */
export async function parseWithPositions(session: Session, sql: string): Promise<Query> {
  const [row] = await session.rows<{ tree: string }>(`SELECT json_serialize_sql(${quoteText(sql)}) AS tree`);
  const { error, error_message = '', statements = [] } = parseExactly(row?.tree ?? '') as Parsed;
  if (error) return parseRefused(session, sql, error_message);
  const [statement, ...others] = statements;
  if (!statement || others.length > 0) throw new PintailError(`Expected one query, but found ${statements.length}.`);
  return statement.node;
}

export async function printQuery(session: Session, query: Query): Promise<string> {
  const [sql = ''] = await printQueries(session, [query]);
  return sql;
}

export async function printExpressions(session: Session, expressions: readonly ParsedExpression[]): Promise<string[]> {
  const queries = expressions.map((expression) => select([{ ...expression, alias: '' }]));
  return (await printQueries(session, queries)).map((sql) => sql.slice('SELECT '.length));
}

/** DuckDB's printer is not always the inverse of its parser. Only a query that survives both may be taken apart. */
export async function survivesPrinting(session: Session, query: Query): Promise<boolean> {
  const again = await printQuery(session, query)
    .then((sql) => parseQuery(session, sql))
    .catch(() => undefined);
  return again !== undefined && canonical(meaningOf(again)) === canonical(meaningOf(query));
}

async function printQueries(session: Session, queries: readonly Query[]): Promise<string[]> {
  if (queries.length === 0) return [];
  const trees = queries.map((node) =>
    JSON.stringify({ error: false, statements: [{ node, named_param_map: [] }] }, quoteStars),
  );
  const calls = trees.map((tree) => `json_deserialize_sql(${quoteText(tree.replace(BOXED_NUMBER, '$1'))})`);
  const [row] = await session.rows<{ printed: string[] }>(`SELECT [${calls.join(', ')}] AS printed`);
  return row?.printed ?? [];
}

/** The printer would leave the quotes off `"my table".*`. */
function quoteStars(field: string, value: unknown): unknown {
  return field === 'relation_name' && value ? quoteName(String(value)) : value;
}

/** Numbers that JavaScript would change are kept as their digits. */
function parseExactly(json: string): unknown {
  const box = (token: string): string =>
    token.startsWith('"') || JSON.stringify(Number(token)) === token ? token : `{"$digits":"${token}"}`;
  return JSON.parse(json.replace(STRING_OR_NUMBER, box));
}

/** A number of the tree, whether or not it was kept as its digits. */
export function numberOf(value: unknown): number {
  return Number((value as { $digits?: string } | undefined)?.$digits ?? value);
}

/** Drops positions, and respells what the printer would get wrong. */
function normalise(original: Node): Node {
  const { query_location, ...node } = mapNodes(original, normalise);

  if (isExpression(node) && node.class === 'CONSTANT') {
    // 1e0 would be printed as the decimal 1.0, and the decimal 1. as the integer 1.
    const { type, value } = node.value;
    const digits = typeof value === 'number' ? String(value) : (value as { $digits?: string } | undefined)?.$digits;
    const misprinted = type.id === 'DOUBLE' || (type.id === 'DECIMAL' && type.type_info?.scale === 0);
    // The `true` of IS TRUE would come back as the cast that the parser makes of any other.
    if (type.id === 'BOOLEAN' && typeof value === 'boolean')
      return { ...castText(value ? 't' : 'f', type), alias: node.alias };
    if (misprinted && digits) return { ...castText(digits, type), alias: node.alias };
  }
  // A CROSS JOIN would be printed as a comma, which binds less tightly than the joins around it.
  if (isTableRef(node) && node.type === 'JOIN' && node.ref_type === 'CROSS') {
    return { ...node, ref_type: 'REGULAR', condition: castText('t', { id: 'BOOLEAN', type_info: null }) };
  }
  return node;
}

/** Leaves out the differences that printing makes harmlessly. */
function meaningOf(original: object): object {
  const { is_operator, materialized, named_param_map, ...node } = mapNodes(original as Node, meaningOf);
  if (isExpression(node) && node.class === 'STAR') {
    const lists = ['exclude_list', 'qualified_exclude_list', 'replace_list', 'rename_list'] as const;
    return {
      ...node,
      ...Object.fromEntries(lists.map((list) => [list, node[list].map((item) => canonical([item])).sort()])),
    };
  }
  if (isQuery(node) && node.type === 'SELECT_NODE' && node.group_sets.length > 1) {
    const sets = node.group_sets.map((set) =>
      set.map((index) => canonical(node.group_expressions[index] ?? {})).sort(),
    );
    return { ...node, group_expressions: [], group_sets: sets };
  }
  if (isTableRef(node) && node.type === 'SUBQUERY') {
    // Each trip wraps VALUES in one more `(SELECT * FROM ...) AS valueslist`.
    const inner = node.subquery.node;
    const isWrapper = node.alias === 'valueslist' && inner.type === 'SELECT_NODE';
    if (isWrapper && inner.from_table.type === 'EXPRESSION_LIST') return inner.from_table;
  }
  return node;
}

/** What DuckDB gives no tree for is a query with an open PIVOT, a syntax error, or another kind of statement. */
async function parseRefused(session: Session, sql: string, message: string): Promise<Query> {
  const query = await parseOpenPivots(session, sql, (text) => parseWithPositions(session, text));
  if (query) return query;
  // Only the ordinary parser points at the place. It runs nothing.
  await session.connection.extractStatements(sql).catch((error: Error) => {
    throw new PintailError(error.message.replace(/^Failed to extract statements: /, ''));
  });
  if (!message.startsWith('Only SELECT')) throw new PintailError(message);
  throw new PintailError(
    'Only a query (SELECT, WITH, FROM or VALUES) can be run. To write its result somewhere, use --out or --save. For its plan, use pintail explain.',
  );
}
