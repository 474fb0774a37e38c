/** Cuts an order into ranges of about equal size, by a sample of the sort keys. */
import { sumOf } from '../../numbers.ts';
import type { StageStatistics } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { anyOf, literal, ref, sql } from '../../sql/expression.ts';
import { displayName, print } from '../../sql/print.ts';
import { type Assignment, POSITION, RANGE, type SortKey } from '../logical/calls.ts';
import { sortKeyOf } from '../logical/sort-keys.ts';
import { ANYWHERE } from './distribution.ts';
import type { Fragment, Stored } from './fragment.ts';
import { addColumns, addProjection, bytesOf, read } from './fragment.ts';
import { bothSides, type Side, type Sides } from './joins/join-sides.ts';
import type { Planner } from './planner.ts';
import { readWithPositions } from './positions.ts';

/** Types whose sort keys do not order as their values do. A plain INTERVAL is normalised first. */
const UNRANGEABLE = /INTERVAL|TIME WITH TIME ZONE|VARIANT/;

const SORT_KEY: Column = { name: '#key', type: 'BLOB' };

interface Cut {
  /** A sort key in hex. */
  readonly key: string;
  /** Rows with this very key stay in the earlier range if their `POSITION` is lower. */
  readonly position?: number;
}

/** Stored rows, and where their ranges begin. */
export interface Sampled extends Stored {
  /** The leading keys, as far as their types can be cut. */
  readonly keys: readonly SortKey[];
  /** Where the second and later ranges begin. */
  readonly cuts: readonly Cut[];
  /** Other stages whose samples decide the cuts. */
  readonly after?: readonly string[];
}

/** Stores the rows with a sample of their keys. Undefined if the first key's type cannot be cut. */
export function sample(
  planner: Planner,
  input: Fragment,
  order: readonly SortKey[],
  after?: readonly string[],
): Sampled | undefined {
  const unusable = order.findIndex(({ column }) => UNRANGEABLE.test(column.type) && column.type !== 'INTERVAL');
  const keys = unusable < 0 ? order : order.slice(0, unusable);
  if (keys.length === 0) return undefined;
  const stages = planner.emit(input, { kind: 'keep', sampleKey: print(sortKeyOf(keys)) }, after);
  const measured = planner.statisticsOf({ stages });
  const cuts = cutPoints(measured?.samples ?? [], planner.plan.tuning.buckets);
  return { ...input, distribution: ANYWHERE, rows: measured?.rows ?? input.rows, stages, keys, cuts };
}

/** The same for the sides of a join, which get the `keys` as columns and are cut at the same places. */
export function sampleBoth(
  planner: Planner,
  sides: Sides,
  keys: Readonly<Record<Side, readonly Assignment[]>>,
  after: readonly string[],
): Readonly<Record<Side, Sampled>> | undefined {
  const { left, right } = bothSides((side) =>
    sample(planner, addColumns(sides[side], keys[side]), ascending(keys[side]), after),
  );
  if (!left || !right) return undefined;
  const measured = planner.statisticsOf({ stages: [...left.stages, ...right.stages] });
  const cuts = cutPoints(measured?.samples ?? [], planner.plan.tuning.buckets);
  return { left: { ...left, cuts, after: right.stages }, right: { ...right, cuts, after: left.stages } };
}

export function ascending(keys: readonly Pick<Assignment, 'column'>[]): SortKey[] {
  return keys.map(({ column }) => ({ column, direction: 'ASC NULLS LAST' }));
}

/** Where ties may be settled by position, even a key with most of the rows is cut into ranges. */
export function cutThroughTies(planner: Planner, sampled: Sampled, order: readonly SortKey[]): Sampled {
  if (sampled.keys.length < order.length) return sampled;
  return {
    ...sampled,
    cuts: cutPoints(planner.statisticsOf(sampled)?.samples ?? [], planner.plan.tuning.buckets, true),
  };
}

export function uncuttable([first]: readonly SortKey[]): string {
  return `values of type ${first?.column.type} cannot be cut into ranges`;
}

/** Then ranges would cost more than they save. */
export function fitsOneTask(planner: Planner, ...all: Stored[]): boolean {
  const { partitions, partitionSize } = planner.plan.tuning;
  return (
    partitions === undefined &&
    sumOf(all, (stored) => planner.statisticsOf(stored)?.size ?? bytesOf(stored)) <= partitionSize
  );
}

/** Adds a column with the number of the range in which each row's keys fall, or in which these `values` would. */
export function addRange(rows: Fragment, { keys, cuts }: Sampled, column: Column, values?: Expression[]): Fragment {
  const keyed = addProjection(
    rows,
    [...rows.columns, SORT_KEY],
    [{ column: SORT_KEY, value: sortKeyOf(keys, values) }],
  );
  return addProjection(keyed, [...rows.columns, column], [{ column, value: binarySearch(cuts, 0) }]);
}

/** Shuffles by a column of range numbers, which is stored only if it is among the fragment's columns. */
export function exchangeRanges(planner: Planner, rows: Fragment, { keys, after }: Sampled, range: Column): Fragment {
  const on = keys.map(({ column }) => displayName(column.name)).join(', ');
  const stages = planner.emit(rows, { kind: 'range', on, ...planner.bucketing(rows, ref(range)) }, after);
  return read({ ...rows, stages }, 'shuffle', ANYWHERE);
}

/** Every task gets a stretch of the order, and the tasks are in order. */
export function rangePartition(planner: Planner, input: Fragment, order: readonly SortKey[]): Fragment {
  const sampled = sample(planner, input, order);
  if (!sampled) return planner.gather(input, uncuttable(order));
  const rows = planner.resume(sampled);
  if (fitsOneTask(planner, sampled)) return planner.gather(rows);
  const cut = cutThroughTies(planner, sampled, order);
  const placed = cut.cuts.some(({ position }) => position !== undefined) ? readWithPositions(sampled) : rows;
  return exchangeRanges(planner, { ...addRange(placed, cut, RANGE), columns: rows.columns }, cut, RANGE);
}

function cutPoints(samples: StageStatistics['samples'], buckets: number, throughTies = false): Cut[] {
  // The samples are in the order of their tasks, which tells about where in the input each one lies.
  let total = 0;
  const placed = samples.map((sample) => {
    total += sample.weight;
    return { ...sample, position: Math.round(total - sample.weight) };
  });
  const sorted = placed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  const share = total / buckets;
  const weights = new Map<string, number>();
  for (const { key, weight } of throughTies ? sorted : []) weights.set(key, (weights.get(key) ?? 0) + weight);

  const cuts: Cut[] = [];
  let before = 0;
  for (const { key, weight, position } of sorted) {
    if (before >= share * (cuts.length + 1) && cuts.length < buckets - 1) {
      if ((weights.get(key) ?? 0) > share) cuts.push({ key, position });
      else if (key !== cuts.at(-1)?.key) cuts.push({ key });
    }
    before += weight;
  }
  return cuts;
}

function binarySearch(cuts: readonly Cut[], first: number): Expression {
  const middle = cuts.length >> 1;
  const cut = cuts[middle];
  if (cut === undefined) return literal(first);
  const [below, above] = [
    binarySearch(cuts.slice(0, middle), first),
    binarySearch(cuts.slice(middle + 1), first + middle + 1),
  ];
  const key = sql`from_hex(${literal(cut.key)})`;
  const tie =
    cut.position === undefined
      ? []
      : [sql`(${ref(SORT_KEY)} = ${key} AND ${ref(POSITION)} < ${literal(cut.position)})`];
  return sql`CASE WHEN ${anyOf([sql`${ref(SORT_KEY)} < ${key}`, ...tie])} THEN ${below} ELSE ${above} END`;
}
