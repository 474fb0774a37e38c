/** A tree of inner joins, taken apart into the relations that it joins and the conditions among them. */

import { required } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { columnsIn, compare, isVolatile, ref } from '../../sql/expression.ts';
import type { Join, Relation } from '../logical/relation.ts';

export interface JoinGraph {
  readonly relations: readonly Relation[];
  /** Columns that are all equal, each with the index of its relation. Any two of them may be joined directly. */
  readonly classes: readonly (readonly { readonly column: Column; readonly relation: number }[])[];
  /** Those that the classes do not stand for, each with the indices of the relations that it reads. */
  readonly conditions: readonly { readonly condition: Expression; readonly relations: readonly number[] }[];
}

const SIGNED_INTEGERS = ['TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT'];

export function isPlainInner(relation: Relation): relation is Join & { readonly type: 'inner' } {
  return relation.kind === 'join' && relation.type === 'inner' && !relation.asOf;
}

/** `isLeaf` tells the joins that must stay as they are. */
export function joinGraphOf(root: Join, isLeaf: (relation: Relation) => boolean): JoinGraph {
  const relations: Relation[] = [];
  const all: Expression[] = [];
  const collect = (relation: Relation): void => {
    if (!isPlainInner(relation) || (relation !== root && isLeaf(relation)) || relation.conditions.some(isVolatile)) {
      relations.push(relation);
      return;
    }
    [relation.left, relation.right].forEach(collect);
    all.push(...relation.conditions);
  };
  collect(root);

  const owners = new Map(
    relations.flatMap(({ columns }, relation) => columns.map((column) => [column.name, { column, relation }] as const)),
  );
  let classes: JoinGraph['classes'] = [];
  const conditions: JoinGraph['conditions'][number][] = [];
  for (const condition of all) {
    const members = columnsIn(condition).map((name) => required(owners.get(name), name));
    if (
      !isTransitive(
        condition,
        members.map(({ column }) => column),
      )
    ) {
      conditions.push({ condition, relations: [...new Set(members.map(({ relation }) => relation))] });
      continue;
    }
    const touched = classes.filter((others) => others.some((other) => members.includes(other)));
    classes = [...classes.filter((others) => !touched.includes(others)), [...new Set([...touched.flat(), ...members])]];
  }
  return { relations, classes, conditions };
}

/** `a = b` and `b = c` give `a = c` only if neither comparison converts a value in a way that loses something. */
export function isTransitive(condition: Expression, columns: readonly Column[]): boolean {
  const [a, b] = columnsIn(condition).map((name) => columns.find((column) => column.name === name));
  if (condition.kind !== 'comparison' || condition.operator !== '=' || !condition.comparedAs || !a || !b) return false;
  if (condition.operands.some(({ kind }) => kind !== 'column') || a.collation || b.collation) return false;
  return a.type === b.type || [a, b].every(({ type }) => SIGNED_INTEGERS.includes(type));
}

/** For two columns of one class. */
export function equate(a: Column, b: Column): Expression {
  const type = SIGNED_INTEGERS.indexOf(b.type) > SIGNED_INTEGERS.indexOf(a.type) ? b.type : a.type;
  return { ...compare(ref(a), '=', ref(b)), comparedAs: { type } };
}
