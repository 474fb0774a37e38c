import { PintailError } from '../../errors.ts';
import { FILE_FUNCTIONS, fileReadOf, qualifiedName } from '../../job/file-reads/file-read.ts';
import type { BaseTable, ColumnRef, Cte, Query } from '../../sql/ast.ts';
import { FORBIDDEN, TABLE_FUNCTIONS } from '../../sql/functions.ts';
import { foldCase, sameName } from '../../sql/names.ts';
import { parseWithPositions } from '../../sql/parse.ts';
import { quoteName } from '../../sql/quote.ts';
import { allNodes, isExpression, isQuery, isTableRef, mapNodes, type Node } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';

/** A file that a query may read has become an input before this (see job/file-reads). */
const FILE_ADVICE =
  'A job declares its files in `inputs`, and a query that is sent to a stack can name only s3:// paths.';

/** The CTEs in reach, from the folded name as written to the unique one. */
type Ctes = ReadonlyMap<string, string>;

/**
 * Gives every CTE a unique name, so that later steps need not think of scopes, and refuses a query that reads
 * anything but the job's own inputs and tables.
 */
export function resolveTableNames(query: Query, catalog: Catalog): Query {
  const visit = (node: Node, ctes: Ctes): unknown => {
    if (isQuery(node)) return visitQuery(node, ctes);
    refuseOutsideReads(node);
    if (isTableRef(node) && node.type === 'BASE_TABLE') return resolveTable(node, ctes, catalog);
    if (isExpression(node) && node.class === 'COLUMN_REF' && hasSchema(node, catalog)) {
      return { ...node, column_names: node.column_names.slice(1) };
    }
    return mapNodes(node, (child) => visit(child, ctes));
  };

  const visitQuery = ({ cte_map, ...body }: Query, outer: Ctes): Query => {
    const ctes = new Map(outer);
    const map = cte_map.map.map(({ key, value }): Cte => {
      const unique = catalog.uniqueName(key);
      const recursive = value.query.node.type === 'RECURSIVE_CTE_NODE';
      if (recursive) ctes.set(foldCase(key), unique);
      const renamed = mapNodes(value, (child) => visit(child, ctes));
      ctes.set(foldCase(key), unique);
      if (!recursive) return { key: unique, value: renamed };
      const node = { ...renamed.query.node, cte_name: unique };
      return { key: unique, value: { ...renamed, query: { ...renamed.query, node } } };
    });
    return { ...mapNodes(body, (child) => visit(child, ctes)), cte_map: { map } };
  };

  return visitQuery(query, new Map());
}

/** `f1.races.year` or `main.t.x`. The table is in scope under its last name. */
function hasSchema({ column_names: [schema = '', table = '', column] }: ColumnRef, catalog: Catalog): boolean {
  return (
    column !== undefined && (catalog.has(`${schema}.${table}`) || (sameName(schema, 'main') && catalog.has(table)))
  );
}

const NAME = String.raw`(?:"(?:[^"]|"")*"|[\w$\P{ASCII}]+)`;
const DOT = String.raw`(?:\s|--.*|/\*[^]*?\*/)*\.(?:\s|--.*|/\*[^]*?\*/)*`;
const SCHEMA = new RegExp(`^${NAME}${DOT}`, 'u');
const TABLE = new RegExp(`^(?:${NAME}${DOT})+${NAME}`, 'u');

/** A task has no schemas. For a query that must run from its own text, this takes them out where the parser saw them. */
export async function withUnqualifiedNames(catalog: Catalog, sql: string): Promise<string> {
  const edits = new Map<unknown, [RegExp, string]>();
  for (const node of allNodes(await parseWithPositions(catalog.session, sql))) {
    const at = node.query_location;
    if (isExpression(node) && node.class === 'COLUMN_REF' && hasSchema(node, catalog)) edits.set(at, [SCHEMA, '']);
    if (!isTableRef(node) || node.type !== 'BASE_TABLE' || ['', 'recurring'].includes(node.schema_name)) continue;
    // A new name, since a CTE may hide the plain one.
    const name = catalog.uniqueName(node.table_name);
    await catalog.addTable(name, catalog.read(resolveTable(node, new Map(), catalog).table_name));
    edits.set(at, [TABLE, quoteName(name) + (node.alias ? '' : ` AS ${quoteName(node.table_name)}`)]);
  }
  // From the end, so that the earlier positions stay right.
  return [...edits]
    .filter(([at]) => typeof at === 'number')
    .sort(([a], [b]) => Number(b) - Number(a))
    .reduce((text, [at, [pattern, replacement]]) => {
      const start = Buffer.from(text).subarray(0, Number(at)).toString();
      return start + text.slice(start.length).replace(pattern, () => replacement);
    }, sql);
}

function resolveTable(table: BaseTable, ctes: Ctes, catalog: Catalog): BaseTable {
  const alias = table.alias || table.table_name;
  const cte = ctes.get(foldCase(table.table_name));
  if (cte && ['', 'recurring'].includes(table.schema_name)) return { ...table, table_name: cte, alias };
  const written = qualifiedName(table);
  const name = catalog.has(written) ? written : written.replace(/^main\./i, '');
  if (catalog.has(name)) return { ...table, catalog_name: '', schema_name: '', table_name: name, alias };
  const known =
    catalog.names.length > 0 ? `The query can read: ${catalog.names.join(', ')}.` : 'The query has no inputs.';
  throw new PintailError(
    `There is no input or table called "${name}". ${known} ${fileReadOf(table) ? FILE_ADVICE : 'Add one with --input NAME=URI.'}`,
  );
}

function refuseOutsideReads(node: Node): void {
  const refuse = (what: string, advice = 'Name a file with --input NAME=URI.'): never => {
    throw new PintailError(`${what} is not allowed: SQL can read only its own inputs. ${advice}`);
  };
  if (isExpression(node) && node.class === 'FUNCTION' && FORBIDDEN.has(node.function_name)) {
    refuse(`${node.function_name}()`);
  }
  if (!isTableRef(node)) return;
  if (node.type === 'SHOW_REF' && !node.query) refuse('SHOW');
  if (node.type === 'TABLE_FUNCTION' && !TABLE_FUNCTIONS.has(node.function.function_name)) {
    const { function_name } = node.function;
    refuse(`${function_name}()`, FILE_FUNCTIONS.has(function_name) ? FILE_ADVICE : undefined);
  }
}
