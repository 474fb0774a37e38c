import type { JoinRef, ParsedExpression, TableFunction, TableRef } from '../../sql/ast.ts';
import { columnRef, constant, equals, operator, STAR, select } from '../../sql/build.ts';
import type { Expression } from '../../sql/expression.ts';
import { sql } from '../../sql/expression.ts';
import { sameName } from '../../sql/names.ts';
import { print } from '../../sql/print.ts';
import { quoteName, quoteNames } from '../../sql/quote.ts';
import { contains } from '../../sql/walk.ts';
import { emptyRelation } from '../../sql/wire.ts';
import { join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { describeSql, isUncorrelated, uniqueNames } from './describe.ts';
import { columnsRead, compute, toExpression } from './expressions.ts';
import { conjunctsOf, toPredicates } from './predicates.ts';
import { bindQuery } from './query.ts';
import type { Join, Named, Relation } from './relation.ts';
import { namesOf } from './relation.ts';
import { findVisible, resolve, type Scope, type ScopeColumn, tableScope } from './scope.ts';
import { applyConditions } from './subqueries.ts';
import { readsTables, requireKnown, Unsupported } from './unsupported.ts';

/** Rows, and the names for their columns. */
export interface Rows {
  readonly relation: Relation;
  readonly scope: Scope;
}

const JOIN_TYPES: Readonly<Record<string, Join['type']>> = {
  INNER: 'inner',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
  OUTER: 'full',
  SEMI: 'semi',
  ANTI: 'anti',
};

export async function bindFrom(catalog: Catalog, from: TableRef): Promise<Rows> {
  if (from.type === 'EMPTY') {
    const { relation } = await bindQuery(catalog, select([constant(1)]));
    return { relation, scope: tableScope('', []) };
  }
  requireKnown(from);
  if (from.type === 'JOIN') return bindJoin(catalog, from);
  if (from.type === 'BASE_TABLE' && !from.at_clause) return aliased(from, catalog.read(from.table_name));
  if (from.type === 'SUBQUERY') {
    if (!(await isUncorrelated(catalog, from.subquery.node))) throw new Unsupported('it has a LATERAL subquery');
    return aliased(from, await bindQuery(catalog, from.subquery.node));
  }
  if (from.type === 'TABLE_FUNCTION' && !readsTables(from)) {
    const { relation, outputs } = await bindQuery(catalog, select([STAR], from));
    return { relation, scope: tableScope(from.alias || from.function.function_name, outputs) };
  }
  throw new Unsupported('no rule covers an item of its FROM clause');
}

export function renamed({ relation, outputs }: Named, aliases: readonly string[] = []): Named {
  const names = uniqueNames(outputs.map((output, index) => aliases[index] ?? output.name));
  return { relation, outputs: outputs.map(({ name, column }, index) => ({ name: names[index] ?? name, column })) };
}

function aliased(from: TableRef, named: Named): Rows {
  return { relation: named.relation, scope: tableScope(from.alias, renamed(named, from.column_name_alias).outputs) };
}

async function bindJoin(catalog: Catalog, from: JoinRef): Promise<Rows> {
  const type = JOIN_TYPES[from.join_type];
  const asOf = from.ref_type === 'ASOF';
  if (!type || from.alias || !['REGULAR', 'NATURAL', 'ASOF'].includes(from.ref_type)) {
    throw new Unsupported(`no rule covers this ${from.ref_type} ${from.join_type} JOIN`);
  }
  if (asOf && (!from.condition || (type !== 'inner' && type !== 'left'))) {
    throw new Unsupported('no rule covers this form of ASOF JOIN');
  }
  const left = await bindFrom(catalog, from.left);
  if (from.right.type === 'TABLE_FUNCTION' && type === 'inner' && from.condition && !asOf) {
    const lateral = await bindLateral(catalog, left, from.right);
    if (lateral) return where(catalog, lateral, from.condition);
  }
  const right = await bindFrom(catalog, from.right);
  if (!from.condition) return joinUsing(catalog, type, left, right, from);

  const scope = sideBySide(left.scope, right.scope);
  if (type === 'inner' && !asOf) {
    return where(catalog, { relation: join(type, left.relation, right.relation, []), scope }, from.condition);
  }
  const available = [...left.relation.columns, ...right.relation.columns];
  const conditions = await toPredicates(catalog, conjunctsOf(resolve(from.condition, scope)), available);
  const relation = join(type, left.relation, right.relation, conditions, { asOf });
  return { relation, scope: type === 'semi' || type === 'anti' ? left.scope : scope };
}

async function where(catalog: Catalog, { relation, scope }: Rows, condition: ParsedExpression): Promise<Rows> {
  return { relation: await applyConditions(catalog, relation, scope, conjunctsOf(resolve(condition, scope))), scope };
}

function sideBySide(left: Scope, right: Scope): Scope {
  return { qualified: [...left.qualified, ...right.qualified], visible: [...left.visible, ...right.visible] };
}

/** USING and NATURAL. Each shared name stands once, in the left side's place. */
async function joinUsing(catalog: Catalog, type: Join['type'], left: Rows, right: Rows, from: JoinRef): Promise<Rows> {
  const common = left.scope.visible.filter(({ name }) =>
    right.scope.visible.some((other) => sameName(other.name, name)),
  );
  const names = from.ref_type === 'NATURAL' ? common.map((column) => column.name) : from.using_columns;
  const pairs = names.map((name): [ScopeColumn, ScopeColumn] => {
    const [a, b] = [findVisible(left.scope, name), findVisible(right.scope, name)];
    if (!a || !b) throw new Unsupported(`no rule covers USING (${name}) here`);
    return [a, b];
  });
  const references = pairs.map(([a, b]) => [columnRef(a.column.name), columnRef(b.column.name)] as const);
  const available = [...left.relation.columns, ...right.relation.columns];
  const conditions = await toPredicates(
    catalog,
    references.map(([a, b]) => equals(a, b)),
    available,
  );
  const joined = join(type, left.relation, right.relation, conditions);
  if (type === 'semi' || type === 'anti') return { relation: joined, scope: left.scope };

  const merged = references.map(([a, b]) =>
    type === 'full' ? operator('OPERATOR_COALESCE', [a, b]) : type === 'right' ? b : a,
  );
  const { relation, columns } = await compute(catalog, joined, merged);
  const both = sideBySide(left.scope, right.scope);
  const visible = both.visible
    .filter((entry) => !pairs.some(([, b]) => b === entry))
    .map((entry) => ({ ...entry, column: columns[pairs.findIndex(([a]) => a === entry)] ?? entry.column }));
  return { relation, scope: { ...both, visible } };
}

/** Undefined if the function reads nothing of the rows to its left. */
async function bindLateral(catalog: Catalog, left: Rows, from: TableFunction): Promise<Rows | undefined> {
  requireKnown(from);
  if (!contains(from.function, (part) => part.class === 'COLUMN_REF')) return undefined;
  const resolved = resolve(from.function, left.scope);
  const call = await toExpression(catalog, resolved, left.relation.columns);
  const alias = from.alias || from.function.function_name;
  const ordinality = from.with_ordinality === 'WITH_ORDINALITY' ? ' WITH ORDINALITY' : '';
  const aliased = (name: string, columns: readonly string[] = []): Expression =>
    sql(
      ['', `${ordinality}${name && ` AS ${quoteName(name)}`}${columns.length > 0 ? `(${quoteNames(columns)})` : ''}`],
      call,
    );
  const uses = columnsRead(catalog, resolved);
  const bound = await describeSql(
    catalog,
    `SELECT * FROM (${emptyRelation(uses)}), ${print(aliased(from.alias, from.column_name_alias))}`,
  );
  const outputs = bound
    .slice(Math.max(uses.length, 1))
    .map((column) => ({ name: column.name, column: catalog.newColumn(column) }));
  const made = outputs.map((output) => output.column);

  const columns = [...left.relation.columns, ...made];
  return {
    relation: { kind: 'lateral', input: left.relation, call: aliased('made', namesOf(made)), made, columns },
    scope: sideBySide(left.scope, tableScope(alias, outputs)),
  };
}
