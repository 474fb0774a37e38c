import type { Column } from '../../../sql/column.ts';
import { across, filter, join } from '../../logical/build.ts';
import { type Join, mapInputs, type Predicate, type Relation, readsOnly } from '../../logical/relation.ts';

/** Moves each condition as near to the scans as it can go, so that rows are dropped before they are shuffled. */
export function pushFilters(relation: Relation, pending: readonly Predicate[] = []): Relation {
  switch (relation.kind) {
    case 'filter': {
      const fixed = relation.predicates.filter((predicate) => predicate.volatile);
      const movable = relation.predicates.filter((predicate) => !predicate.volatile);
      return filter(pushFilters(relation.input, [...movable, ...pending]), fixed);
    }
    case 'project':
    case 'lateral':
      return pushThrough(relation, pending, relation.input.columns);
    case 'aggregate':
      return pushThrough(relation, pending, relation.groups?.filter(isExact));
    case 'window': {
      const keys = relation.partition.flatMap((key) => key.value.uses);
      return pushThrough(
        relation,
        pending,
        relation.input.columns.filter((column) => keys.includes(column.name) && isExact(column)),
      );
    }
    case 'order':
      return pushThrough(
        relation,
        pending,
        relation.limit === undefined && relation.offset === 0 ? relation.columns : undefined,
      );
    case 'concat':
      return pushThrough(relation, pending, relation.columns);
    case 'join':
      return isPlainInner(relation) ? pushIntoInnerJoins(relation, pending) : pushIntoJoin(relation, pending);
    default:
      return pushThrough(relation, pending, undefined);
  }
}

/** Whether equal values are the same value, so that a condition holds for all of a group or none. */
function isExact({ type, collation }: Column): boolean {
  return !collation && !/INTERVAL|DOUBLE|FLOAT/.test(type);
}

function pushThrough(relation: Relation, pending: readonly Predicate[], open: readonly Column[] | undefined): Relation {
  const passing = pending.filter((predicate) => open && readsOnly(predicate, open));
  return filter(
    mapInputs(relation, (input) => pushFilters(input, passing)),
    without(pending, passing),
  );
}

function pushIntoJoin(relation: Join, pending: readonly Predicate[]): Relation {
  const { type, left, right, conditions } = relation;
  const on = (side: Relation, predicates: readonly Predicate[], allowed: boolean): Predicate[] =>
    allowed ? predicates.filter((predicate) => !predicate.volatile && readsOnly(predicate, side.columns)) : [];
  // A WHERE condition may go to a side that is never padded with NULLs; an ON condition to one whose rows are not kept.
  const whereLeft = on(left, pending, type !== 'right' && type !== 'full');
  const whereRight = on(right, pending, type === 'right');
  const onLeft = on(left, conditions, type === 'right');
  const onRight = on(right, conditions, type !== 'right' && type !== 'full' && !relation.asOf);
  const joined: Join = {
    ...relation,
    left: pushFilters(left, [...whereLeft, ...onLeft]),
    right: pushFilters(right, [...whereRight, ...onRight]),
    conditions: without(conditions, [...onLeft, ...onRight]),
  };
  return filter(joined, without(pending, [...whereLeft, ...whereRight]));
}

/** Joins the tables in the order written, except that one with no key to those before it waits until it has one. */
function pushIntoInnerJoins(root: Join, pending: readonly Predicate[]): Relation {
  const tables: Relation[] = [];
  let conditions = [...pending];
  const collect = (relation: Relation): void => {
    if (relation.kind === 'join' && isPlainInner(relation)) {
      [relation.left, relation.right].forEach(collect);
      conditions.push(...relation.conditions);
    } else if (relation.kind === 'filter' && relation.predicates.every((predicate) => !predicate.volatile)) {
      collect(relation.input);
      conditions.push(...relation.predicates);
    } else tables.push(relation);
  };
  collect(root);
  const take = (columns: readonly Column[]): Predicate[] => {
    const taken = conditions.filter((condition) => readsOnly(condition, columns));
    conditions = without(conditions, taken);
    return taken;
  };

  const [first = root, ...waiting] = tables.map((table) => pushFilters(table, take(table.columns)));
  let joined = first;
  while (waiting.length > 0) {
    const { columns } = joined;
    const keyed = waiting.findIndex((table) =>
      conditions.some(({ equality }) => across(equality, columns, table.columns)),
    );
    for (const next of waiting.splice(Math.max(keyed, 0), 1)) {
      joined = join('inner', joined, next, take([...columns, ...next.columns]));
    }
  }
  return joined;
}

function isPlainInner(relation: Join): boolean {
  return relation.type === 'inner' && !relation.asOf;
}

function without(predicates: readonly Predicate[], removed: readonly Predicate[]): Predicate[] {
  return predicates.filter((predicate) => !removed.includes(predicate));
}
