import type { Measure } from '../../protocol/stage.ts';
import { quoteName, quoteText } from '../../sql/quote.ts';
import { orderByClause } from '../logical/modifiers.ts';
import { formulaOf, type Order, type SortKey } from '../logical/relation.ts';
import { ANYWHERE, collated, describeKeys } from './distribution.ts';
import { estimateBytes } from './estimate.ts';
import { addStep, type Flow, selecting, selectList } from './fragment.ts';
import { read, type Stager } from './planner.ts';

/** Types whose sort keys do not order as their values do. */
const UNRANGEABLE = /INTERVAL|TIME WITH TIME ZONE|VARIANT/;

export function orderFlow(stager: Stager, relation: Order): Flow {
  const { keys, limit, offset, columns } = relation;
  const sort = orderByClause(keys);
  const label = limit === undefined ? 'sort' : keys.length > 0 ? 'top' : 'limit';
  const rest = `${sort}${limit === undefined ? '' : ` LIMIT ${limit}`}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
  const finish = (flow: Flow): Flow => addStep(flow, columns, { label, rest });

  const input = stager.flowOf(relation.input);
  if (limit !== undefined) {
    if (input.distribution.kind === 'single') return finish(stager.gather(input));
    const best = addStep(input, input.columns, { label: `partial ${label}`, rest: `${sort} LIMIT ${limit + offset}` });
    return finish(stager.gather({ ...best, bytes: estimateBytes(stager.plan, relation) }));
  }
  if (offset > 0) return finish(stager.gather(input, 'it has an OFFSET but no LIMIT'));
  return finish(input.distribution.kind === 'single' ? input : intoRanges(stager, input, keys));
}

/** Stores the rows with a sample of their keys, then deals them into ranges that the sample says are even. */
function intoRanges(stager: Stager, input: Flow, keys: readonly SortKey[]): Flow {
  const unusable = keys.findIndex(({ column }) => UNRANGEABLE.test(column.type) && column.type !== 'INTERVAL');
  const usable = unusable < 0 ? keys : keys.slice(0, unusable);
  if (usable.length === 0)
    return stager.gather(input, `values of type ${keys[0]?.column.type} cannot be cut into ranges`);
  const terms = usable.map(({ column, direction }) => {
    const value =
      column.type === 'INTERVAL' ? `normalized_interval(${quoteName(column.name)})` : quoteName(column.name);
    return `${collated(value, column.collation)}, ${quoteText(direction)}`;
  });
  // A last term of text makes the key a BLOB: a short one would be packed into an integer.
  const sampleKey = `create_sort_key(${terms.join(', ')}, '', 'ASC NULLS LAST')`;

  const { buckets, partitions, partitionSize } = stager.plan.tuning;
  const sampled = { ...input, stages: stager.emit(input, { kind: 'keep', sampleKey }) };
  const measure = stager.measure(sampled);
  const rows = read(sampled, 'split', ANYWHERE);
  if (partitions === undefined && (measure?.size ?? input.bytes) <= partitionSize) return stager.gather(rows);

  const keyed = selecting(rows, rows.columns, `${selectList(rows.columns)}, ${sampleKey} AS "#key"`);
  const bucket = search(cutPoints(measure?.samples ?? [], buckets), 0);
  const on = describeKeys(usable.map(({ column }) => formulaOf(column)));
  return read(
    { ...input, stages: stager.emit(keyed, { kind: 'range', on, ...stager.bucketing(keyed, bucket) }) },
    'shuffle',
    ANYWHERE,
  );
}

/** The keys at which the second and later buckets begin. */
function cutPoints(samples: Measure['samples'], buckets: number): string[] {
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

/** A binary search, as SQL. */
function search(cuts: readonly string[], first: number): string {
  if (cuts.length === 0) return String(first);
  const middle = cuts.length >> 1;
  const [below, above] = [search(cuts.slice(0, middle), first), search(cuts.slice(middle + 1), first + middle + 1)];
  return `CASE WHEN "#key" < from_hex('${cuts[middle]}') THEN ${below} ELSE ${above} END`;
}
