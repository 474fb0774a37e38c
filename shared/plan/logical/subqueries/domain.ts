/**
 * Decorrelation in general, after Neumann and Kemper's "Unnesting Arbitrary Queries". The domain is the distinct outer
 * values. The subquery runs for all of them at once: the domain is joined in where an outer column is first read, and
 * from there on every group, window, LIMIT and set operation is kept apart by the domain's columns.
 *
 *   SELECT (SELECT y FROM u WHERE u.k < t.k ORDER BY y LIMIT 1) FROM t
 *
 *   Join left, on the same t.k
 *     t
 *     Filter row_number() OVER (PARTITION BY t.k ORDER BY y) <= 1
 *       Join u.k < t.k
 *         u
 *         Distinct t.k
 */

import { required } from '../../../errors.ts';
import type { ParsedExpression } from '../../../sql/ast.ts';
import { columnRef, constant, operator } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { columnsIn, compare, literal, ref } from '../../../sql/expression.ts';
import { isAggregate } from '../../../sql/functions.ts';
import { NULL_TYPE } from '../../../sql/types.ts';
import { findIn, namesIn, replaceIn, substitution } from '../../../sql/walk.ts';
import { bindGrouping, type Grouping } from '../aggregates/grouping.ts';
import { distinct, extend, filter, join } from '../build.ts';
import type { Catalog } from '../catalog.ts';
import { asColumn } from '../expressions.ts';
import { applyOrder, evaluateLimits, type Modifiers, numbered } from '../modifiers.ts';
import type { Join, Relation, SortKey } from '../relation.ts';
import { Unsupported } from '../unsupported.ts';

export interface Domain {
  readonly relation: Relation;
  /** The outer query's own columns. The subquery's result has them under new names: see `detach`. */
  readonly columns: readonly Column[];
}

/** The same rows, computed once however often they are read. */
export function shareRows(catalog: Catalog, name: string, relation: Relation): Relation {
  if (relation.kind === 'reference') return relation;
  const outputs = relation.columns.map((column) => ({ name: column.name, column }));
  return catalog.share(name, { relation, outputs })().relation;
}

/** `rows` are read again by the join that brings the subquery's result back, so they must be shared. */
export function domainOf(catalog: Catalog, rows: Relation, read: readonly Column[]): Domain {
  // Values that are equal under a collation could still give different results.
  if (read.some((column) => column.collation)) throw new Unsupported('a subquery is correlated by collated text');
  const columns = [...new Set(read)];
  return { relation: shareRows(catalog, 'outer values', distinct(rows, columns)), columns };
}

export function readsDomain(tree: object, domain: Domain | undefined): boolean {
  if (!domain) return false;
  const names = namesIn(tree);
  return domain.columns.some(({ name }) => names.has(name));
}

/** Empty unless the domain has been joined in. */
export function domainColumnsOf(relation: Relation, domain: Domain | undefined): readonly Column[] {
  return domain?.columns.every((column) => relation.columns.includes(column)) ? domain.columns : [];
}

export function withDomain(relation: Relation, domain: Domain | undefined): Relation {
  if (!domain || domainColumnsOf(relation, domain).length > 0) return relation;
  return join('inner', relation, domain.relation, []);
}

/** Joins the domain in only if these expressions need it. */
export function withDomainFor(expressions: object, relation: Relation, domain: Domain | undefined): Relation {
  return readsDomain(expressions, domain) ? withDomain(relation, domain) : relation;
}

/** Renames the domain's columns in a relation, and gives the conditions that match it to another that has them. */
export function detach(
  catalog: Catalog,
  input: Relation,
  domain: Domain,
  keys: readonly Column[] = domain.columns,
): { relation: Relation; matches: Expression[] } {
  const assignments = keys.map((key) => ({ column: catalog.newColumn(key), value: ref(key) }));
  const kept = input.columns.filter((column) => !domain.columns.includes(column));
  const columns = [...kept, ...assignments.map(({ column }) => column)];
  const matches = assignments.map(({ column }, index) => ({
    ...compare(ref(required(domain.columns[index], 'an outer column')), 'IS NOT DISTINCT FROM', ref(column)),
    comparedAs: { type: column.type === NULL_TYPE ? 'INTEGER' : column.type },
  }));
  return { relation: { kind: 'project', input, assignments, expands: false, columns }, matches };
}

/** A join within a correlated subquery. Rows match only if they belong to the same outer values. */
export function joinWithin(
  catalog: Catalog,
  { type, left, right, conditions, asOf }: Pick<Join, 'type' | 'left' | 'right' | 'conditions' | 'asOf'>,
  domain: Domain | undefined,
): Relation {
  const has = (side: Relation): boolean => domainColumnsOf(side, domain).length > 0;
  const isRead = conditions.flatMap(columnsIn).some((name) => domain?.columns.some((column) => column.name === name));
  const more = asOf ? { asOf } : {};
  if (!domain || !(has(left) || has(right) || isRead)) return join(type, left, right, conditions, more);
  if (type === 'inner' && !asOf && has(left) !== has(right)) return join(type, left, right, conditions);
  if (type === 'full') throw new Unsupported('a FULL JOIN is correlated');

  // The side whose rows are kept must be there for every outer value.
  const [kept, other] = type === 'right' ? [right, left] : [left, right];
  const { relation, matches } = has(other) ? detach(catalog, other, domain) : { relation: other, matches: [] };
  const all = [...matches, ...conditions];
  return type === 'right'
    ? join(type, relation, withDomain(kept, domain), all, more)
    : join(type, withDomain(kept, domain), relation, all, more);
}

/** `bindGrouping`, for each outer value apart. */
export async function groupWithin(
  catalog: Catalog,
  input: Relation,
  grouping: Grouping,
  users: readonly ParsedExpression[],
  domain: Domain | undefined,
): ReturnType<typeof bindGrouping> {
  const { keys, sets } = grouping;
  const calls = findIn(users, isAggregate);
  const rows = withDomainFor([keys, calls], input, domain);
  if (!domain || domainColumnsOf(rows, domain).length === 0) return bindGrouping(catalog, rows, grouping, users);
  if (sets.length > 1 && readsDomain(keys, domain)) throw new Unsupported('a grouping set has an outer column');

  const outer = domain.columns.map(({ name }) => columnRef(name));
  const added = outer.map((_, index) => keys.length + index);
  const wider = { ...grouping, keys: [...keys, ...outer], sets: sets.map((set) => [...set, ...added]) };
  const { relation, rewrite } = await bindGrouping(catalog, rows, wider, users);
  const grouped = outer.map(rewrite);
  const columns = grouped.map((key) => required(asColumn(catalog, key), 'a grouped column'));
  const restored = (user: ParsedExpression): ParsedExpression => replaceIn(rewrite(user), substitution(grouped, outer));
  if (sets.every((set) => set.length > 0)) {
    const copies = domain.columns.map((column, index) => ({ column, value: ref(required(columns[index], 'a key')) }));
    const missing = copies.filter(({ column }) => !relation.columns.includes(column));
    return { relation: extend(relation, missing), rewrite: restored };
  }

  // An aggregate of no rows still gives a row. As in DuckDB, its counts are 0 and its other results are NULL.
  const counts = calls.filter(({ function_name }) => ['count', 'count_star'].includes(function_name)).map(rewrite);
  const zeros = counts.map((count) => operator('OPERATOR_COALESCE', [{ ...count, alias: '' }, constant(0)]));
  const result = detach(catalog, relation, domain, columns);
  return {
    relation: join('left', domain.relation, result.relation, result.matches),
    rewrite: (user) => replaceIn(restored(user), substitution(counts, zeros)),
  };
}

/** The expression with more keys in the PARTITION BY of each of its windows. */
export function partitionedBy(columns: readonly Column[], expression: ParsedExpression): ParsedExpression {
  if (columns.length === 0) return expression;
  const keys = columns.map(({ name }) => columnRef(name));
  return replaceIn(expression, (part) =>
    part.class === 'WINDOW' ? { ...part, partitions: [...keys, ...part.partitions] } : undefined,
  );
}

/** `applyOrder`, with a LIMIT and an OFFSET for each outer value apart. */
export async function orderWithin(
  catalog: Catalog,
  input: Relation,
  keys: readonly SortKey[],
  modifiers: Modifiers,
  domain: Domain | undefined,
): Promise<Relation> {
  const within = domainColumnsOf(input, domain);
  if (within.length === 0 || !(modifiers.limit || modifiers.offset)) return applyOrder(catalog, input, keys, modifiers);
  if (modifiers.isPercent) throw new Unsupported('a correlated LIMIT is a percentage');
  const { limit, offset } = await evaluateLimits(catalog, modifiers);
  const { relation, column } = numbered(catalog, input, within, keys);
  const kept = filter(relation, [
    ...(offset > 0 ? [compare(ref(column), '>', literal(offset))] : []),
    ...(limit === undefined ? [] : [compare(ref(column), '<=', literal(offset + limit))]),
  ]);
  return applyOrder(catalog, kept, limit === 1 ? [] : keys, { orders: [] });
}

/** A join does not keep its input's order, so a sort just below it is wasted. */
export function unsorted(relation: Relation): Relation {
  const isSort = relation.kind === 'order' && relation.limit === undefined && relation.offset === 0;
  return isSort ? relation.input : relation;
}
