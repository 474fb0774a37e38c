/** Subqueries in expressions become joins. */
import { required } from '../../errors.ts';
import type { Call, Expression, Query, Subquery } from '../../sql/ast.ts';
import { call, columnRef, equals } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { quoteName } from '../../sql/quote.ts';
import { parseType } from '../../sql/types.ts';
import { contains, findIn, replaceIn } from '../../sql/walk.ts';
import { lowerAggregate } from './aggregates.ts';
import { extend, filter, firstRows, join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { type Decorrelated, decorrelateAggregate, decorrelateRows } from './decorrelation.ts';
import { standsAlone } from './describe.ts';
import { columnsIn, toFormula } from './expressions.ts';
import { isAggregate, isUnnest, isVolatile } from './functions.ts';
import { OPERATORS, toPredicates } from './predicates.ts';
import { lowerQuery } from './query.ts';
import { type Mark, namesOf, type Predicate, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';
import { Decline } from './unsupported.ts';
import { type Extracted, substitution, uniqueParts } from './windows.ts';

const isSubquery = (part: Expression): part is Subquery => part.class === 'SUBQUERY';

export function hasSubquery(expression: Expression): boolean {
  return contains(expression, isSubquery);
}

/** Keeps the rows that meet all the conditions. IN and EXISTS become semi joins, and NOT EXISTS an anti join. */
export async function applyConditions(
  catalog: Catalog,
  input: Relation,
  scope: Scope,
  conditions: readonly Expression[],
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
  expressions: readonly Expression[],
): Promise<Extracted> {
  const subqueries = uniqueParts(findIn(expressions, isSubquery));
  const values: Expression[] = [];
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
  condition: Expression,
): Promise<Relation | undefined> {
  const negated = condition.class === 'OPERATOR' && condition.type === 'OPERATOR_NOT';
  const test = negated ? condition.children[0] : condition;
  if (test?.class !== 'SUBQUERY' || test.subquery_type === 'SCALAR') return undefined;
  const { child, subquery } = test;
  const alone = await standsAlone(catalog, subquery.node);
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
  const isPlain = child && !hasSubquery(child) && !contains(child, isVolatile);
  if (negated || test.comparison_type !== 'COMPARE_EQUAL' || !isPlain) return undefined;
  const rows = alone
    ? await uncorrelatedRows(catalog, subquery.node)
    : await decorrelateRows(catalog, subquery.node, scope);
  const operands = isRow(child) && rows.selected.length > 1 ? child.children : [child];
  const nested = rows.selected.some((value) => columnsIn(catalog, value).some((column) => !isFlat(column)));
  if (nested || operands.length !== rows.selected.length || operands.some(isRow)) {
    if (alone) return undefined;
    throw new Decline('a correlated IN compares lists or structs');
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
  const { relation, outputs } = await lowerQuery(catalog, query);
  return { relation, conditions: [], selected: outputs.map(({ column }) => columnRef(column.name)) };
}

async function addSubquery(
  catalog: Catalog,
  input: Relation,
  scope: Scope,
  { subquery, subquery_type, child, comparison_type }: Subquery,
): Promise<{ relation: Relation; value: Expression }> {
  const marked = (left: Relation, right: Relation, mark: Mark, conditions: readonly Predicate[] = []) => ({
    relation: join('mark', left, right, conditions, { mark }),
    value: columnRef(mark.column.name),
  });
  const flag = (): Column => catalog.newColumn({ name: 'found', type: 'BOOLEAN' });

  if (!(await standsAlone(catalog, subquery.node))) {
    if (subquery_type === 'SCALAR') return decorrelateAggregate(catalog, input, subquery.node, scope);
    if (subquery_type !== 'EXISTS') throw new Decline('no rule covers this correlated subquery');
    const rows = await decorrelateRows(catalog, subquery.node, scope);
    const conditions = await across(catalog, input, rows.relation, rows.conditions);
    return marked(input, rows.relation, { test: 'exists', column: flag(), values: [] }, conditions);
  }

  const { relation: right, outputs } = await lowerQuery(catalog, subquery.node);
  const columns = outputs.map((output) => output.column);
  const values = namesOf(columns);
  const first = required(columns[0], 'a column');
  if (subquery_type === 'EXISTS')
    return marked(input, firstRows(right, 1), { test: 'exists', column: flag(), values: [] });
  // Two rows are enough for DuckDB to object that there is more than one.
  if (subquery_type === 'SCALAR')
    return marked(input, firstRows(right, 2), { test: 'scalar', column: catalog.newColumn(first), values });

  const operator = OPERATORS[comparison_type];
  const isLate = (part: Expression): boolean => isAggregate(part) || isUnnest(part) || part.class === 'WINDOW';
  if (!child || !operator || contains(child, isLate))
    throw new Decline('no rule covers this comparison with a subquery');
  const left = await extractSubqueries(catalog, input, scope, [child]);
  const compared = required(left.expressions[0], 'an operand');
  const operand = await toFormula(catalog, compared, left.relation.columns);
  const test = { test: 'any', column: flag(), values, operand, operator } as const;
  if (columns.length > 1 || !isFlat(first)) return marked(left.relation, right, test);
  const [match] = await across(catalog, left.relation, right, [equals(compared, columnRef(first.name))]);
  if (operator === '=') return marked(left.relation, right, { ...test, equality: match?.equality });
  // Numbers keep their order in any numeric type. Text that is compared as a number does not.
  const ordered = /INT|DECIMAL|DOUBLE|FLOAT|DATE|TIME/.test(first.type) || match?.equality?.right.type === first.type;
  if (!ordered || first.collation || match?.equality?.right.collation) return marked(left.relation, right, test);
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
  const summary = await lowerAggregate(catalog, rows, [], calls);
  const uses = namesOf(summary.columns);
  const [least, greatest, known, all] = uses.map(quoteName);
  const sql = `unnest(CASE WHEN ${known} < ${all} THEN [${least}, ${greatest}, NULL] WHEN ${all} > 0 THEN [${least}, ${greatest}] END)`;
  const column = catalog.newColumn(value);
  return {
    relation: firstRows(extend(summary.relation, [{ column, value: { sql, uses, volatile: false } }], true), 3),
    column,
  };
}

function across(
  catalog: Catalog,
  left: Relation,
  right: Relation,
  conditions: readonly Expression[],
): Promise<Predicate[]> {
  return toPredicates(catalog, conditions, [...left.columns, ...right.columns]);
}

function isRow(expression: Expression): expression is Call {
  return expression.class === 'FUNCTION' && expression.function_name === 'row';
}

function isFlat(column: Column | undefined): boolean {
  return column !== undefined && parseType(column.type).kind === 'leaf';
}
