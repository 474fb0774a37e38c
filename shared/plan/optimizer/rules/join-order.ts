/**
 * Join ordering: joins the tables of each tree of inner joins in the order of least estimated cost, with the smaller
 * side of each join on the right, as its build side. Equalities are transitive, so it may join on one that the query
 * only implies.
 *
 *   Join l.order = o.id                   Join l.order = o.id
 *     Join c.nation = s.nation              Scan lines
 *       Scan customers              =>      Join o.customer = c.id
 *       Scan suppliers                        Scan orders
 *     ...                                     Scan customers ...
 */

import { required } from '../../../errors.ts';
import { sumOf } from '../../../numbers.ts';
import type { Column } from '../../../sql/column.ts';
import { columnsIn, ref } from '../../../sql/expression.ts';
import { equalityOf, filter } from '../../logical/build.ts';
import type { LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapInputs, mapRelations, namesOf } from '../../logical/relation.ts';
import { compositeValues, type Estimator, keyValues, memberOf } from '../cardinality.ts';
import type { JoinGraph } from '../join-graph.ts';
import { equate, isPlainInner, joinGraphOf } from '../join-graph.ts';
import { rowWidth } from '../sizes.ts';

/** The search is exhaustive up to this many relations, and greedy beyond. */
const MAX_EXHAUSTIVE = 10;
/** Sets of relations are bit masks. */
const MAX_RELATIONS = 30;
/** Relative to making a row of output. To build also means to store and copy, and grows with the row's bytes. */
const COST = { probe: 0.5, build: 2, buildByte: 1 / 8, crossJoin: 1e13 };
const UNKNOWN_SELECTIVITY = 0.5;

interface Tree {
  readonly set: number;
  readonly rows: number;
  readonly width: number;
  readonly cost: number;
  readonly sides?: readonly [probe: Tree, build: Tree];
}

/** `isFixed` tells the relations that have been computed already, which are left as they are. */
export function orderJoins(
  plan: LogicalPlan,
  estimator: Estimator,
  isFixed: (relation: Relation) => boolean = () => false,
): LogicalPlan {
  const visit = (relation: Relation): Relation => {
    if (isFixed(relation)) return relation;
    const found = isPlainInner(relation) ? joinGraphOf(relation, isFixed) : undefined;
    if (!found || found.relations.length < 2 || found.relations.length > MAX_RELATIONS)
      return mapInputs(relation, visit);
    const graph = { ...found, relations: found.relations.map(visit) };
    return toRelation(graph, search(graph, estimator, relation.columns), relation.columns);
  };
  return mapRelations(plan, visit);
}

function search(graph: JoinGraph, estimator: Estimator, output: readonly Column[]): Tree {
  const rowsOf = cardinalities(graph, estimator);
  const edges = [
    ...graph.classes.map((members) => ({ set: maskOf(members.map(({ relation }) => relation)), needsAll: false })),
    ...graph.conditions.flatMap(({ condition, relations }) =>
      equalityOf(condition) ? { set: maskOf(relations), needsAll: true } : [],
    ),
  ];
  const combine = (a: Tree, b: Tree): Tree => {
    const [probe, build] = a.rows * a.width >= b.rows * b.width ? [a, b] : [b, a];
    const set = a.set | b.set;
    const rows = rowsOf(set);
    const isKeyed = edges.some((edge) => edge.set & a.set && edge.set & b.set && !(edge.needsAll && edge.set & ~set));
    const work = isKeyed
      ? probe.rows * COST.probe + build.rows * (COST.build + build.width * COST.buildByte)
      : COST.crossJoin + a.rows * b.rows;
    return {
      set,
      rows,
      width: a.width + b.width - KEY_BYTES,
      cost: a.cost + b.cost + work + rows,
      sides: [probe, build],
    };
  };
  const leaves = graph.relations.map(({ columns }, index): Tree => {
    const carried = columns.filter(({ name }) => output.some((column) => column.name === name));
    return {
      set: 1 << index,
      rows: rowsOf(1 << index),
      width: KEY_BYTES + (carried.length > 0 ? rowWidth(carried) : 0),
      cost: 0,
    };
  });
  return leaves.length <= MAX_EXHAUSTIVE ? searchAll(leaves, combine) : searchGreedily(leaves, combine);
}

const KEY_BYTES = 8;

/** Dynamic programming over subsets. */
function searchAll(leaves: readonly Tree[], combine: (a: Tree, b: Tree) => Tree): Tree {
  const best: Tree[] = [];
  for (const leaf of leaves) best[leaf.set] = leaf;
  const all = 2 ** leaves.length - 1;
  for (let set = 3; set <= all; set++) {
    for (let part = (set - 1) & set; part > set - part; part = (part - 1) & set) {
      const tree = combine(required(best[set - part], 'a subset'), required(best[part], 'a subset'));
      if (tree.cost < (best[set]?.cost ?? Infinity)) best[set] = tree;
    }
  }
  return required(best[all], 'a join order');
}

/** Always makes the cheapest join next. */
function searchGreedily(leaves: readonly Tree[], combine: (a: Tree, b: Tree) => Tree): Tree {
  let trees = leaves;
  while (trees.length > 1) {
    const joins = trees.flatMap((a, index) => trees.slice(index + 1).map((b) => combine(a, b)));
    const added = ({ cost, sides }: Tree): number => cost - sumOf(sides ?? [], (side) => side.cost);
    const next = joins.reduce((best, tree) => (added(tree) < added(best) ? tree : best));
    trees = [...trees.filter(({ set }) => !(set & next.set)), next];
  }
  return required(trees[0], 'a join order');
}

/** The rows that a set of the relations gives, in whatever order they are joined. */
function cardinalities({ relations, classes, conditions }: JoinGraph, estimator: Estimator): (set: number) => number {
  const estimates = relations.map((relation) => estimator.estimate(relation));
  const keys = classes.map(
    (members) =>
      new Map(
        members.map(({ column, relation }) => [
          relation,
          memberOf(required(estimates[relation], 'a relation'), ref(column)),
        ]),
      ),
  );
  const others = conditions.map(({ condition, relations: read }) => {
    const [left, right, ...more] = read.map((index) => relations[index]);
    const isPair = left && right && more.length === 0;
    return {
      set: maskOf(read),
      selectivity: isPair ? estimator.selectivity({ left, right, conditions: [condition] }) : UNKNOWN_SELECTIVITY,
    };
  });
  const compute = (set: number): number => {
    const present = estimates.map((_, index) => index).filter((index) => set & (1 << index));
    let rows = 1;
    for (const [place, index] of present.entries()) {
      // Each relation is joined to those before it, on every class that it shares with them.
      const earlier = present.slice(0, place);
      const shared = keys.filter((key) => key.has(index) && earlier.some((other) => key.has(other)));
      const members = shared.map((key) => present.flatMap((other) => key.get(other) ?? []));
      const each = members.reduce((all, key) => all * keyValues(key), 1);
      rows *= required(estimates[index], 'a relation').rows / each;
      // Two keys that two tables both hold, as an order line holds its part and its supplier, are not independent.
      const partner = earlier.find((other) => shared.filter((key) => key.has(other)).length > 1);
      if (partner === undefined) continue;
      const together = members.filter((_, at) => shared[at]?.has(partner));
      rows *= together.reduce((all, key) => all * keyValues(key), 1) / compositeValues(together);
    }
    for (const other of others) if ((other.set & set) === other.set) rows *= other.selectivity;
    return Math.max(rows, 1);
  };
  const known = new Map<number, number>();
  return (set) => {
    if (!known.has(set)) known.set(set, compute(set));
    return known.get(set) as number;
  };
}

function toRelation({ relations, classes, conditions }: JoinGraph, root: Tree, output: readonly Column[]): Relation {
  const within = (set: number, read: readonly number[]): boolean => (maskOf(read) & ~set) === 0;
  const membersIn = (set: number, members: JoinGraph['classes'][number]): Column[] =>
    members.filter(({ relation }) => set & (1 << relation)).map(({ column }) => column);

  const build = ({ set, rows, sides }: Tree, needed: ReadonlySet<string>): Relation => {
    const isOwn = (read: readonly number[]): boolean =>
      within(set, read) && !sides?.some((side) => within(side.set, read));
    // A condition that reads no column goes with the last join.
    const own = conditions
      .filter(({ relations: read }) => (read.length === 0 ? set === root.set : isOwn(read)))
      .map(({ condition }) => condition);
    if (!sides) {
      const equal = classes.flatMap((members) => {
        const [first, ...others] = membersIn(set, members);
        return first ? others.map((other) => equate(first, other)) : [];
      });
      return filter(required(relations[Math.log2(set)], 'a relation'), [...equal, ...own]);
    }
    const keys = classes.flatMap((members) => {
      const [a, b] = sides.map((side) => representative(side, (part) => membersIn(part, members)));
      return a && b ? [equate(a, b)] : [];
    });
    const all = [...keys, ...own];
    const below = new Set([...needed, ...all.flatMap(columnsIn)]);
    const [left, right] = [build(sides[0], below), build(sides[1], below)];
    const columns =
      set === root.set ? output : [...left.columns, ...right.columns].filter(({ name }) => needed.has(name));
    return {
      kind: 'join',
      type: 'inner',
      left,
      right,
      conditions: all,
      selectivity: rows / sides[0].rows / sides[1].rows,
      columns,
    };
  };
  return build(root, new Set(namesOf(output)));
}

/** The probe side's column is preferred: its rows may lie in its order, and a build side need then not carry its own. */
function representative(tree: Tree, membersIn: (set: number) => Column[]): Column | undefined {
  if (!tree.sides) return membersIn(tree.set)[0];
  return representative(tree.sides[0], membersIn) ?? representative(tree.sides[1], membersIn);
}

function maskOf(indices: readonly number[]): number {
  return indices.reduce((set, index) => set | (1 << index), 0);
}
