/** Constructors that work out an operator's columns. */

import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { columnsIn, readsOnly } from '../../sql/expression.ts';
import type { AggregateCall, Assignment, Equality, Join, Relation } from './relation.ts';

export function filter(input: Relation, predicates: readonly Expression[]): Relation {
  return predicates.length === 0 ? input : { kind: 'filter', input, predicates, columns: input.columns };
}

/** The input with more columns. */
export function extend(input: Relation, assignments: readonly Assignment[], expands = false): Relation {
  if (assignments.length === 0) return input;
  return { kind: 'project', input, assignments, expands, columns: [...input.columns, ...columnsOf(assignments)] };
}

/** The assigned columns alone. */
export function project(input: Relation, assignments: readonly Assignment[]): Relation {
  return { kind: 'project', input, assignments, expands: false, columns: columnsOf(assignments) };
}

export function aggregate(
  input: Relation,
  groups: readonly Column[] | undefined,
  calls: readonly AggregateCall[],
): Relation {
  const unique = groups && [...new Map(groups.map((column) => [column.name, column])).values()];
  return { kind: 'aggregate', input, groups: unique, calls, columns: [...(unique ?? []), ...columnsOf(calls)] };
}

export function distinct(input: Relation, columns: readonly Column[]): Relation {
  return aggregate(input, columns, []);
}

export function firstRows(input: Relation, limit: number): Relation {
  return { kind: 'order', input, keys: [], limit, offset: 0, columns: input.columns };
}

export function join(
  type: Join['type'],
  left: Relation,
  right: Relation,
  conditions: readonly Expression[],
  more: Pick<Join, 'asOf' | 'mark'> = {},
): Relation {
  const added = more.mark ? [more.mark.column] : type === 'semi' || type === 'anti' ? [] : right.columns;
  return { kind: 'join', type, left, right, conditions, ...more, columns: [...left.columns, ...added] };
}

export function columnsOf(assignments: readonly Assignment[]): Column[] {
  return assignments.map((assignment) => assignment.column);
}

/** The two keys that a condition equates, if it can serve as a join key. */
export function equalityOf(condition: Expression): Equality | undefined {
  if (condition.kind !== 'comparison' || !condition.comparedAs) return undefined;
  const [left, right] = condition.operands;
  if (columnsIn(left).length === 0 || columnsIn(right).length === 0) return undefined;
  return {
    left: { ...condition.comparedAs, value: left },
    right: { ...condition.comparedAs, value: right },
    nullsMatch: condition.operator !== '=',
  };
}

/** The equality turned so that its left key reads `left` and its right key reads `right`, if it can be. */
export function across(
  equality: Equality | undefined,
  left: readonly Column[],
  right: readonly Column[],
): Equality | undefined {
  if (!equality) return undefined;
  const turned = { ...equality, left: equality.right, right: equality.left };
  return [equality, turned].find((keys) => readsOnly(keys.left.value, left) && readsOnly(keys.right.value, right));
}
