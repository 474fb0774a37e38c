import type { StageStatistics } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { apply, literal, ref, sql } from '../../sql/expression.ts';
import { displayName, print } from '../../sql/print.ts';
import type { SortKey } from '../logical/relation.ts';
import { ANYWHERE, collated } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addProjection, bytesOf, read } from './fragment.ts';
import type { Planner } from './planner.ts';

/** Types whose sort keys do not order as their values do. A plain INTERVAL is normalised first. */
const UNRANGEABLE = /INTERVAL|TIME WITH TIME ZONE|VARIANT/;

const SORT_KEY: Column = { name: '#key', type: 'BLOB' };

/** Stores the rows with a sample of their keys, then deals them into ranges that the sample says are even. */
export function rangePartition(planner: Planner, input: Fragment, keys: readonly SortKey[]): Fragment {
  const unusable = keys.findIndex(({ column }) => UNRANGEABLE.test(column.type) && column.type !== 'INTERVAL');
  const usable = unusable < 0 ? keys : keys.slice(0, unusable);
  if (usable.length === 0)
    return planner.gather(input, `values of type ${keys[0]?.column.type} cannot be cut into ranges`);

  const terms = usable.flatMap(({ column, direction }) => {
    const value = column.type === 'INTERVAL' ? apply('normalized_interval', ref(column)) : ref(column);
    return [collated(value, column.collation), literal(direction)];
  });
  // A last term of text makes the key a BLOB: a short one would be packed into an integer.
  const sortKey = apply('create_sort_key', ...terms, literal(''), literal('ASC NULLS LAST'));

  const { buckets, partitions, partitionSize } = planner.plan.tuning;
  const sampled = { ...input, stages: planner.emit(input, { kind: 'keep', sampleKey: print(sortKey) }) };
  const measured = planner.statisticsOf(sampled);
  const rows = read(sampled, 'split', ANYWHERE);
  if (partitions === undefined && (measured?.size ?? bytesOf(input)) <= partitionSize) return planner.gather(rows);

  // The key is there for the exchange alone, and is not stored.
  const keyed = {
    ...addProjection(rows, [...rows.columns, SORT_KEY], [{ column: SORT_KEY, value: sortKey }]),
    columns: rows.columns,
  };
  const bucket = binarySearch(cutPoints(measured?.samples ?? [], buckets), 0);
  const on = usable.map(({ column }) => displayName(column.name)).join(', ');
  const stages = planner.emit(keyed, { kind: 'range', on, ...planner.bucketing(keyed, bucket) });
  return read({ ...input, stages }, 'shuffle', ANYWHERE);
}

/** The keys at which the second and later buckets begin. */
function cutPoints(samples: StageStatistics['samples'], buckets: number): string[] {
  const sorted = samples.toSorted((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  const share = sorted.reduce((sum, sample) => sum + sample.weight, 0) / buckets;
  const cuts: string[] = [];
  let before = 0;
  for (const { key, weight } of sorted) {
    if (before >= share * (cuts.length + 1) && cuts.length < buckets - 1 && key !== cuts.at(-1)) cuts.push(key);
    before += weight;
  }
  return cuts;
}

function binarySearch(cuts: readonly string[], first: number): Expression {
  const middle = cuts.length >> 1;
  const cut = cuts[middle];
  if (cut === undefined) return literal(first);
  const [below, above] = [
    binarySearch(cuts.slice(0, middle), first),
    binarySearch(cuts.slice(middle + 1), first + middle + 1),
  ];
  return sql`CASE WHEN ${ref(SORT_KEY)} < from_hex(${literal(cut)}) THEN ${below} ELSE ${above} END`;
}
