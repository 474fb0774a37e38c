/** Subqueries in expressions become joins. */

import { required } from '../../../errors.ts';
import type { Call, ParsedExpression, Query, Subquery } from '../../../sql/ast.ts';
import { call, columnRef, equals } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { COMPARISONS } from '../../../sql/convert.ts';
import type { Expression } from '../../../sql/expression.ts';
import { NULL, ref, sql } from '../../../sql/expression.ts';
import { isUnnest, isVolatileCall } from '../../../sql/functions.ts';
import { isNumber, parseType } from '../../../sql/types.ts';
import { contains, findIn, replaceIn, substitution, uniqueParts } from '../../../sql/walk.ts';
import { bindAggregate } from '../aggregates/aggregates.ts';
import { equalityOf, extend, filter, firstRows, join } from '../build.ts';
import type { Catalog } from '../catalog.ts';
import { assign, columnsRead, compute, toExpression } from '../expressions.ts';
import { toPredicates } from '../predicates.ts';
import { bindQuery } from '../query.ts';
import { type Mark, namesOf, type Relation } from '../relation.ts';
import { readsTables, Unsupported } from '../unsupported.ts';
import type { Extracted } from '../windows/windows.ts';
import { withColumns } from './correlation.ts';
import { type Decorrelated, decorrelateAggregate, decorrelateRows } from './decorrelation.ts';
import { detach, domainOf, shareRows, unsorted, withDomain } from './domain.ts';
import { rowWiseValue } from './row-wise.ts';

const isSubquery = (part: ParsedExpression): part is Subquery => part.class === 'SUBQUERY';

export function hasSubquery(expression: ParsedExpression): boolean {
  return contains(expression, isSubquery);
}

/** Rows with a subquery's value added, and the expression that reads it. */
interface Added {
  readonly relation: Relation;
  readonly value: ParsedExpression;
}

/** Keeps the rows that meet all the conditions. IN and EXISTS become semi joins, and NOT EXISTS an anti join. */
export async function applyConditions(
  catalog: Catalog,
  input: Relation,
  conditions: readonly ParsedExpression[],
): Promise<Relation> {
  const plain = conditions.filter((condition) => !hasSubquery(condition));
  let relation = filter(input, await toPredicates(catalog, plain, input.columns));
  for (const condition of conditions.filter(hasSubquery)) {
    const joined = await asSemiJoin(catalog, relation, condition);
    if (joined) {
      relation = joined;
      continue;
    }
    const marked = await extractSubqueries(catalog, relation, [condition]);
    relation = filter(marked.relation, await toPredicates(catalog, marked.expressions, marked.relation.columns));
  }
  return relation;
}

/** Adds a column for each subquery in the expressions, or for each that `isDue`. */
export async function extractSubqueries(
  catalog: Catalog,
  input: Relation,
  expressions: readonly ParsedExpression[],
  isDue: (subquery: Subquery) => boolean = () => true,
): Promise<Extracted> {
  const subqueries = uniqueParts(findIn(expressions, isSubquery)).filter(isDue);
  const values: ParsedExpression[] = [];
  let relation = input;
  for (const subquery of subqueries) {
    const added = await addSubquery(catalog, relation, subquery);
    relation = added.relation;
    values.push(added.value);
  }
  const replace = substitution(subqueries, values);
  return { relation, expressions: expressions.map((expression) => replaceIn(expression, replace)) };
}

/** Computes the subquery's arguments, and has its body read them as columns. */
async function withArguments(
  catalog: Catalog,
  input: Relation,
  { subquery, arguments: values = [] }: Subquery,
): Promise<{ rows: Relation; body: Query; outer: Column[] }> {
  const { relation, columns } = await compute(catalog, input, values);
  return { rows: relation, body: withColumns(subquery.node, columns), outer: columns };
}

/** The subquery's rows for all outer values, and the conditions that give each outer row its own. */
async function overDomain(
  catalog: Catalog,
  input: Relation,
  body: Query,
  outer: readonly Column[],
): Promise<{ left: Relation; right: Relation; matches: Expression[]; columns: Column[] }> {
  const left = shareRows(catalog, 'outer rows', input);
  const domain = domainOf(catalog, left, outer);
  const { relation, outputs } = await bindQuery(catalog, body, domain);
  const { relation: right, matches } = detach(catalog, withDomain(unsorted(relation), domain), domain);
  return { left, right, matches, columns: outputs.map((output) => output.column) };
}

/** Undefined if the rule turns out not to cover the subquery. */
async function attempt<T>(catalog: Catalog, rule: () => Promise<T>): Promise<T | undefined> {
  const rollBack = catalog.checkpoint();
  return rule().catch((error) => {
    if (!(error instanceof Unsupported)) throw error;
    rollBack();
    return undefined;
  });
}

async function asSemiJoin(
  catalog: Catalog,
  input: Relation,
  condition: ParsedExpression,
): Promise<Relation | undefined> {
  const negated = condition.class === 'OPERATOR' && condition.type === 'OPERATOR_NOT';
  const test = negated ? condition.children[0] : condition;
  if (test?.class !== 'SUBQUERY' || test.subquery_type === 'SCALAR' || isRowWise(test)) return undefined;
  const { child } = test;
  // NOT IN is not an anti join, since one NULL in the subquery makes it unknown for every row.
  const isPlainIn = child && !negated && test.comparison_type === 'COMPARE_EQUAL';
  if (child ? !isPlainIn || hasSubquery(child) || contains(child, isVolatileCall) : !test.arguments?.length)
    return undefined;

  const { rows, body, outer } = await withArguments(catalog, input, test);
  const joined = async (
    left: Relation,
    right: Decorrelated,
    matches: readonly Expression[] = [],
  ): Promise<Relation> => {
    const conditions = [...(child ? equalities(catalog, child, right.selected) : []), ...right.conditions];
    const predicates = await across(catalog, left, right.relation, conditions);
    return join(negated ? 'anti' : 'semi', left, right.relation, [...predicates, ...matches]);
  };
  if (outer.length === 0) return attempt(catalog, async () => joined(rows, await uncorrelatedRows(catalog, body)));
  return (
    (await attempt(catalog, async () => joined(rows, await decorrelateRows(catalog, body, outer)))) ??
    attempt(catalog, async () => {
      const { left, right, matches, columns } = await overDomain(catalog, rows, body, outer);
      const selected = columns.map(({ name }) => columnRef(name));
      return joined(left, { relation: right, conditions: [], selected }, matches);
    })
  );
}

/** What `operand IN (SELECT selected)` asks of a row. */
function equalities(
  catalog: Catalog,
  operand: ParsedExpression,
  selected: readonly ParsedExpression[],
): ParsedExpression[] {
  const operands = isRow(operand) && selected.length > 1 ? operand.children : [operand];
  const nested = selected.some((value) => columnsRead(catalog, value).some((column) => !isFlat(column)));
  if (nested || operands.length !== selected.length || operands.some(isRow))
    throw new Unsupported('IN compares lists or structs');
  return selected.map((value, index) => equals(required(operands[index], 'an operand'), value));
}

async function uncorrelatedRows(catalog: Catalog, query: Query): Promise<Decorrelated> {
  const { relation, outputs } = await bindQuery(catalog, query);
  return { relation, conditions: [], selected: outputs.map(({ column }) => columnRef(column.name)) };
}

function isRowWise({ subquery, arguments: values = [] }: Subquery): boolean {
  return values.length > 0 && !readsTables(subquery);
}

function marked(left: Relation, right: Relation, mark: Mark, conditions: readonly Expression[] = []): Added {
  return { relation: join('mark', left, right, conditions, { mark }), value: columnRef(mark.column.name) };
}

function flag(catalog: Catalog): Column {
  return catalog.newColumn({ name: 'found', type: 'BOOLEAN' });
}

async function addSubquery(catalog: Catalog, input: Relation, written: Subquery): Promise<Added> {
  const left = await extractSubqueries(catalog, input, written.child ? [written.child] : []);
  const [child = null] = left.expressions;
  if (child && contains(child, isUnnest)) throw new Unsupported('an unnest is compared with a subquery');
  const { rows, body, outer } = await withArguments(catalog, left.relation, written);
  const subquery = { ...written, child, subquery: { ...written.subquery, node: body } };
  if (outer.length === 0) return addUncorrelated(catalog, rows, subquery);
  if (!isRowWise(written)) return addCorrelated(catalog, rows, subquery, outer);

  const value = await rowWiseValue(catalog, subquery, rows.columns);
  const assignments = await assign(catalog, [value], ['subquery']);
  return { relation: extend(rows, assignments), value: columnRef(required(assignments[0], 'a value').column.name) };
}

async function addCorrelated(
  catalog: Catalog,
  rows: Relation,
  subquery: Subquery,
  outer: readonly Column[],
): Promise<Added> {
  const {
    subquery_type: type,
    subquery: { node: body },
  } = subquery;
  const simple = await attempt(catalog, async () => {
    if (type === 'SCALAR') return decorrelateAggregate(catalog, rows, body, outer);
    if (type !== 'EXISTS') return undefined;
    const { relation, conditions } = await decorrelateRows(catalog, body, outer);
    const predicates = await across(catalog, rows, relation, conditions);
    return marked(rows, relation, { test: 'exists', column: flag(catalog), values: [] }, predicates);
  });
  if (simple) return simple;

  const { left, right, matches, columns } = await overDomain(catalog, rows, body, outer);
  if (type === 'EXISTS') return marked(left, right, { test: 'exists', column: flag(catalog), values: [] }, matches);
  if (type === 'ANY') return marked(left, right, await anyMark(catalog, left, subquery, columns), matches);
  const column = catalog.newColumn(required(columns[0], 'a column'));
  return marked(left, right, { test: 'scalar', column, values: namesOf(columns) }, matches);
}

async function anyMark(
  catalog: Catalog,
  left: Relation,
  { child, comparison_type }: Subquery,
  columns: readonly Column[],
): Promise<Mark & { test: 'any' }> {
  const operator = COMPARISONS[comparison_type];
  if (!child || !operator || operator.startsWith('IS'))
    throw new Unsupported('no rule covers this comparison with a subquery');
  const operand = await toExpression(catalog, child, left.columns);
  return { test: 'any', column: flag(catalog), values: namesOf(columns), operand, operator };
}

async function addUncorrelated(catalog: Catalog, left: Relation, subquery: Subquery): Promise<Added> {
  const { relation: right, outputs } = await bindQuery(catalog, subquery.subquery.node);
  const columns = outputs.map((output) => output.column);
  const first = required(columns[0], 'a column');
  const { subquery_type: type, child } = subquery;
  if (type === 'EXISTS')
    return marked(left, firstRows(right, 1), { test: 'exists', column: flag(catalog), values: [] });
  // Two rows are enough for DuckDB to object that there is more than one.
  if (!child)
    return marked(left, firstRows(right, 2), {
      test: 'scalar',
      column: catalog.newColumn(first),
      values: namesOf(columns),
    });

  const test = await anyMark(catalog, left, subquery, columns);
  if (columns.length > 1 || !isFlat(first)) return marked(left, right, test);
  const [match] = await across(catalog, left, right, [equals(child, columnRef(first.name))]);
  const equality = match && equalityOf(match);
  if (test.operator === '=') return marked(left, right, { ...test, equality });
  // Numbers keep their order in any numeric type. Text that is compared as a number does not.
  const ordered =
    isNumber(first.type) || /^(DATE|TIME|INTERVAL)/.test(first.type) || equality?.right.type === first.type;
  if (!ordered || first.collation || equality?.right.collation) return marked(left, right, test);
  const { relation, column } = await extremesOf(catalog, right, first);
  return marked(left, relation, { ...test, values: [column.name] });
}

/** All that `<`, `>` and `<>` can tell of a subquery: its least value, its greatest, and a NULL if it has one. */
async function extremesOf(
  catalog: Catalog,
  rows: Relation,
  value: Column,
): Promise<{ relation: Relation; column: Column }> {
  const calls = [...['min', 'max', 'count'].map((name) => call(name, [columnRef(value.name)])), call('count_star', [])];
  const summary = await bindAggregate(catalog, rows, [], calls);
  const [least = NULL, greatest = NULL, known = NULL, all = NULL] = summary.columns.map(ref);
  const extremes = sql`unnest(CASE WHEN ${known} < ${all} THEN [${least}, ${greatest}, NULL] WHEN ${all} > 0 THEN [${least}, ${greatest}] END)`;
  const column = catalog.newColumn(value);
  return {
    relation: firstRows(extend(summary.relation, [{ column, value: extremes }], true), 3),
    column,
  };
}

function across(
  catalog: Catalog,
  left: Relation,
  right: Relation,
  conditions: readonly ParsedExpression[],
): Promise<Expression[]> {
  return toPredicates(catalog, conditions, [...left.columns, ...right.columns]);
}

function isRow(expression: ParsedExpression): expression is Call {
  return expression.class === 'FUNCTION' && expression.function_name === 'row';
}

function isFlat(column: Column | undefined): boolean {
  return column !== undefined && parseType(column.type).kind === 'leaf';
}
