/** Subqueries in expressions become joins. */

import { required } from '../../errors.ts';
import type { Call, ParsedExpression, Query, Subquery } from '../../sql/ast.ts';
import { call, columnRef, equals } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { COMPARISONS } from '../../sql/convert.ts';
import type { Expression } from '../../sql/expression.ts';
import { NULL, ref, sql } from '../../sql/expression.ts';
import { isAggregate, isUnnest, isVolatileCall } from '../../sql/functions.ts';
import { isNumber, parseType } from '../../sql/types.ts';
import { contains, findIn, replaceIn, substitution, uniqueParts } from '../../sql/walk.ts';
import { bindAggregate } from './aggregates.ts';
import { equalityOf, extend, filter, firstRows, join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { type Decorrelated, decorrelateAggregate, decorrelateRows } from './decorrelation.ts';
import { isUncorrelated } from './describe.ts';
import { columnsRead, toExpression } from './expressions.ts';
import { toPredicates } from './predicates.ts';
import { bindQuery } from './query.ts';
import { type Mark, namesOf, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';
import { Unsupported } from './unsupported.ts';
import type { Extracted } from './windows.ts';

const isSubquery = (part: ParsedExpression): part is Subquery => part.class === 'SUBQUERY';

export function hasSubquery(expression: ParsedExpression): boolean {
  return contains(expression, isSubquery);
}

/** Keeps the rows that meet all the conditions. IN and EXISTS become semi joins, and NOT EXISTS an anti join. */
export async function applyConditions(
  catalog: Catalog,
  input: Relation,
  scope: Scope,
  conditions: readonly ParsedExpression[],
): Promise<Relation> {
  const plain = conditions.filter((condition) => !hasSubquery(condition));
  let relation = filter(input, await toPredicates(catalog, plain, input.columns));
  for (const condition of conditions.filter(hasSubquery)) {
    const joined = await asSemiJoin(catalog, relation, scope, condition);
    if (joined) {
      relation = joined;
      continue;
    }
    const marked = await extractSubqueries(catalog, relation, scope, [condition]);
    relation = filter(marked.relation, await toPredicates(catalog, marked.expressions, marked.relation.columns));
  }
  return relation;
}

/** Adds a column for each subquery in the expressions. */
export async function extractSubqueries(
  catalog: Catalog,
  input: Relation,
  scope: Scope,
  expressions: readonly ParsedExpression[],
): Promise<Extracted> {
  const subqueries = uniqueParts(findIn(expressions, isSubquery));
  const values: ParsedExpression[] = [];
  let relation = input;
  for (const subquery of subqueries) {
    const added = await addSubquery(catalog, relation, scope, subquery);
    relation = added.relation;
    values.push(added.value);
  }
  const replace = substitution(subqueries, values);
  return { relation, expressions: expressions.map((expression) => replaceIn(expression, replace)) };
}

async function asSemiJoin(
  catalog: Catalog,
  left: Relation,
  scope: Scope,
  condition: ParsedExpression,
): Promise<Relation | undefined> {
  const negated = condition.class === 'OPERATOR' && condition.type === 'OPERATOR_NOT';
  const test = negated ? condition.children[0] : condition;
  if (test?.class !== 'SUBQUERY' || test.subquery_type === 'SCALAR') return undefined;
  const { child, subquery } = test;
  const alone = await isUncorrelated(catalog, subquery.node);
  if (test.subquery_type === 'EXISTS') {
    if (alone) return undefined;
    const rows = await decorrelateRows(catalog, subquery.node, scope);
    return join(
      negated ? 'anti' : 'semi',
      left,
      rows.relation,
      await across(catalog, left, rows.relation, rows.conditions),
    );
  }
  // NOT IN is not an anti join, since one NULL in the subquery makes it unknown for every row.
  const isPlain = child && !hasSubquery(child) && !contains(child, isVolatileCall);
  if (negated || test.comparison_type !== 'COMPARE_EQUAL' || !isPlain) return undefined;
  const rows = alone
    ? await uncorrelatedRows(catalog, subquery.node)
    : await decorrelateRows(catalog, subquery.node, scope);
  const operands = isRow(child) && rows.selected.length > 1 ? child.children : [child];
  const nested = rows.selected.some((value) => columnsRead(catalog, value).some((column) => !isFlat(column)));
  if (nested || operands.length !== rows.selected.length || operands.some(isRow)) {
    if (alone) return undefined;
    throw new Unsupported('a correlated IN compares lists or structs');
  }
  const matches = rows.selected.map((value, index) => equals(required(operands[index], 'an operand'), value));
  return join(
    'semi',
    left,
    rows.relation,
    await across(catalog, left, rows.relation, [...matches, ...rows.conditions]),
  );
}

async function uncorrelatedRows(catalog: Catalog, query: Query): Promise<Decorrelated> {
  const { relation, outputs } = await bindQuery(catalog, query);
  return { relation, conditions: [], selected: outputs.map(({ column }) => columnRef(column.name)) };
}

async function addSubquery(
  catalog: Catalog,
  input: Relation,
  scope: Scope,
  { subquery, subquery_type, child, comparison_type }: Subquery,
): Promise<{ relation: Relation; value: ParsedExpression }> {
  const marked = (left: Relation, right: Relation, mark: Mark, conditions: readonly Expression[] = []) => ({
    relation: join('mark', left, right, conditions, { mark }),
    value: columnRef(mark.column.name),
  });
  const flag = (): Column => catalog.newColumn({ name: 'found', type: 'BOOLEAN' });

  if (!(await isUncorrelated(catalog, subquery.node))) {
    if (subquery_type === 'SCALAR') return decorrelateAggregate(catalog, input, subquery.node, scope);
    if (subquery_type !== 'EXISTS') throw new Unsupported('no rule covers this correlated subquery');
    const rows = await decorrelateRows(catalog, subquery.node, scope);
    const conditions = await across(catalog, input, rows.relation, rows.conditions);
    return marked(input, rows.relation, { test: 'exists', column: flag(), values: [] }, conditions);
  }

  const { relation: right, outputs } = await bindQuery(catalog, subquery.node);
  const columns = outputs.map((output) => output.column);
  const values = namesOf(columns);
  const first = required(columns[0], 'a column');
  if (subquery_type === 'EXISTS')
    return marked(input, firstRows(right, 1), { test: 'exists', column: flag(), values: [] });
  // Two rows are enough for DuckDB to object that there is more than one.
  if (subquery_type === 'SCALAR')
    return marked(input, firstRows(right, 2), { test: 'scalar', column: catalog.newColumn(first), values });

  const operator = COMPARISONS[comparison_type];
  const isLate = (part: ParsedExpression): boolean => isAggregate(part) || isUnnest(part) || part.class === 'WINDOW';
  if (!child || !operator || operator.startsWith('IS') || contains(child, isLate))
    throw new Unsupported('no rule covers this comparison with a subquery');
  const left = await extractSubqueries(catalog, input, scope, [child]);
  const compared = required(left.expressions[0], 'an operand');
  const operand = await toExpression(catalog, compared, left.relation.columns);
  const test = { test: 'any', column: flag(), values, operand, operator } as const;
  if (columns.length > 1 || !isFlat(first)) return marked(left.relation, right, test);
  const [match] = await across(catalog, left.relation, right, [equals(compared, columnRef(first.name))]);
  const equality = match && equalityOf(match);
  if (operator === '=') return marked(left.relation, right, { ...test, equality });
  // Numbers keep their order in any numeric type. Text that is compared as a number does not.
  const ordered =
    isNumber(first.type) || /^(DATE|TIME|INTERVAL)/.test(first.type) || equality?.right.type === first.type;
  if (!ordered || first.collation || equality?.right.collation) return marked(left.relation, right, test);
  const { relation, column } = await extremesOf(catalog, right, first);
  return marked(left.relation, relation, { ...test, values: [column.name] });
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
