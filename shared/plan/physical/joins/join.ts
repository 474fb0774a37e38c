/** Brings the rows that can match to one task: by leaving them where they are, by a broadcast, or by a shuffle. */

import { required } from '../../../errors.ts';
import { MAX_KEY_VALUES } from '../../../protocol/key-statistics.ts';
import { across, equalityOf } from '../../logical/build.ts';
import type { Equality, Join } from '../../logical/relation.ts';
import { flatten } from '../../logical/relation.ts';
import { isPlainInner } from '../../optimizer/join-graph.ts';
import { maxRows } from '../../optimizer/sizes.ts';
import { withoutDuplicates } from '../aggregates/aggregate.ts';
import { colocated } from '../colocation.ts';
import { ANYWHERE, allSingle } from '../distribution.ts';
import type { Fragment, Stored } from '../fragment.ts';
import { addFilter, bytesOf, isStored } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { computedInEveryTask, isWorthBroadcasting } from './broadcast.ts';
import type { Side, Sides } from './join-sides.ts';
import { BROADCASTABLE, OTHER } from './join-sides.ts';
import { joinSteps } from './join-steps.ts';
import {
  canPrune,
  filterKeys,
  keySetSelectivity,
  measuredKeys,
  passesExchange,
  rangeConditions,
  withKeySet,
  withScanFilters,
} from './runtime-filters.ts';
import { hashKeys, isInPlace, shuffleJoin, shuffleKeys } from './shuffle-join.ts';

/** All that is kept of a subquery that stands for a value. It is handed to every task whatever the broadcast limit. */
const VALUE_ROWS = 3;
/** A side that is this many times larger or smaller than its estimate has the remaining joins ordered anew. */
const MISESTIMATE = { times: 8, minRows: 10_000 };

export function planJoin(planner: Planner, join: Join): Fragment {
  const { plan } = planner;
  const sides: Sides = { left: planner.fragmentOf(join.left), right: planner.fragmentOf(join.right) };
  const equalities = equalitiesOf(join);
  if (join.runtimeFilter) return planKeySet(planner, join, sides.left, planner.store(sides.right), equalities);
  const single = allSingle([sides.left, sides.right]);
  if (single) return joinSteps(join, sides, single, 'join');

  const copyable = BROADCASTABLE[join.type].filter((side) => side === 'right' || !join.asOf);
  const value = copyable.find((side) => maxRows(plan, join[side]) <= VALUE_ROWS);
  if (value) return broadcastJoin(join, sides, value, planner.broadcast(planner.store(sides[value]), 'value'), 'join');

  const small = bytesOf(sides.left) < bytesOf(sides.right) ? 'left' : 'right';
  const large = OTHER[small];
  const keys = filterKeys(join, large, equalities);
  const isFiltered = flatten(join[small]).some(({ kind }) => kind === 'filter');
  // Its keys are known only if it runs as a stage.
  const prunes = isFiltered && canPrune(plan, join[large], keys);
  const isInformative = prunes || (isFiltered && passesExchange(sides[large], join[large], keys));
  const direct = copyable.includes(small) && !isInformative ? computedInEveryTask(planner, sides[small]) : undefined;
  if (direct) return broadcastJoin(join, sides, small, direct);

  // A few keys leave most of the large side unread, which beats reading all of it beside the small one.
  const hasFewKeys = prunes && sides[small].rows <= MAX_KEY_VALUES;
  const ranged = join.mark?.test === 'any' || hasFewKeys ? undefined : colocated(plan, sides, equalities);
  if (ranged) return joinSteps(join, ranged, ANYWHERE, 'colocated join');
  return planAdaptively(planner, join, sides, equalities, [small, large], copyable, prunes);
}

/**
 * The side that looks smaller runs first. Its real size decides whether it is broadcast, and its keys filter the
 * other side, which may then turn out small itself. If neither does, both are shuffled.
 */
function planAdaptively(
  planner: Planner,
  join: Join,
  sides: Sides,
  equalities: readonly Equality[],
  order: readonly [small: Side, large: Side],
  copyable: readonly Side[],
  prunes: boolean,
): Fragment {
  const ready = { ...sides };
  const after: string[] = [];
  let first: Stored | undefined;
  // In an incremental run, a shuffled side gives no runtime filter: a new key would make all of the other side run again.
  const { incremental } = planner.plan.tuning;
  const lean = (side: Side): Fragment =>
    forExchange(planner, join, ready[side], side, equalities, incremental ? undefined : first);

  // With no broadcast allowed, a side runs first only if its keys can spare the other side files.
  const candidates = planner.plan.tuning.broadcastLimit > 0 ? order : prunes ? [order[0]] : [];
  for (const side of candidates) {
    const other = OTHER[side];
    const keys = first ? [] : filterKeys(join, other, equalities);
    const selectivityOf = (): number | undefined => keySetSelectivity(planner, join[other], join[side], keys);
    const hashed = shuffleKeys(planner, join, ready, equalities, order[1]);
    const filters = selectivityOf() !== undefined;
    if (!filters && (!copyable.includes(side) || isInPlace(ready[other], other, hashed))) continue;

    // If it may well be too large to copy, it is written in buckets, which serve either outcome.
    const options = { measured: measuredKeys(keys), beside: ready[other] };
    const forms = [planner.store(lean(side), [...after], options)];
    if (hashed.length > 0 && !isInPlace(ready[side], side, hashed) && !isStored(ready[side])) {
      const waitsFor = [...after, ...planner.unfinished(ready[other])];
      // The least and greatest of many strings are slow to find, and seldom drop a row.
      const measured = measuredKeys(keys.filter(({ right }) => prunes || right.type !== 'VARCHAR'));
      const bucketed = planner.storeHashed(lean(side), hashKeys(hashed, side), filters ? [...after] : waitsFor, {
        ...options,
        measured,
      });
      forms[isWorthBroadcasting(planner, bytesOf(ready[side]), ready[other]) ? 'push' : 'unshift'](bucketed);
    }
    // Estimates move as stages finish, and what has run must not run again in another form.
    const stored = forms.find((form) => planner.statisticsOf(form)) ?? required(forms[0], 'a stored side');
    const measured = planner.statisticsOf(stored);
    if (measured && !first) learn(planner, join, side, stored, measured.rows);

    const copies = (): boolean =>
      copyable.includes(side) && isWorthBroadcasting(planner, measured?.size ?? bytesOf(stored), ready[other]);
    const mayFilter = !incremental || copies();
    const selectivity = mayFilter && filters && !planner.hasRun(ready[other]) ? selectivityOf() : undefined;
    if (selectivity !== undefined && (!copies() || passesExchange(ready[other], join[other], keys))) {
      ready[other] = withKeySet(planner, join[other], stored, keys, selectivity);
    }
    if (mayFilter) ready[other] = withScanFilters(planner, ready[other], join[other], stored, keys);
    if (copies()) return broadcastJoin(join, ready, side, planner.broadcast(stored, 'broadcast'));
    ready[side] = planner.resume({ ...stored, rows: measured?.rows ?? stored.rows });
    after.push(...stored.stages);
    first ??= stored;
  }
  return shuffleJoin(
    planner,
    join,
    { left: lean('left'), right: lean('right') },
    shuffleKeys(planner, join, ready, equalities, order[1]),
    after,
  );
}

function learn(planner: Planner, join: Join, side: Side, stored: Stored, rows: number): void {
  const [low = 0, high = 0] = [planner.estimator.rows(join[side]), rows].sort((a, b) => a - b);
  planner.estimator.correct(join[side], rows);
  if (!isPlainInner(join) || planner.computed.has(join[side])) return;
  planner.computed.set(join[side], { ...stored, rows });
  planner.isMisestimated ||= high >= MISESTIMATE.minRows && high > low * MISESTIMATE.times;
}

/** Drops what cannot matter: NULL keys, which would all meet in one task, keys that `other` lacks, and duplicates. */
function forExchange(
  planner: Planner,
  join: Join,
  fragment: Fragment,
  side: Side,
  equalities: readonly Equality[],
  other?: Stored,
): Fragment {
  if (isStored(fragment)) return fragment;
  const kept = addFilter(fragment, rangeConditions(planner, other, filterKeys(join, side, equalities)));
  // A scalar subquery with two equal rows is still an error.
  const isTested = side === 'right' && ['semi', 'anti', 'mark'].includes(join.type) && join.mark?.test !== 'scalar';
  return isTested ? withoutDuplicates(kept) : kept;
}

function planKeySet(planner: Planner, join: Join, probe: Fragment, build: Stored, keys: readonly Equality[]): Fragment {
  const sides = {
    left: withScanFilters(planner, probe, join.left, build, keys),
    right: planner.broadcast(build, 'broadcast'),
  };
  return joinSteps(join, sides, probe.distribution, 'runtime filter');
}

function broadcastJoin(join: Join, sides: Sides, side: Side, copy: Fragment, label = 'broadcast join'): Fragment {
  return joinSteps(join, { ...sides, [side]: copy }, sides[OTHER[side]].distribution, label);
}

function equalitiesOf({ conditions, mark, left, right }: Join): Equality[] {
  const all = mark?.test === 'any' && conditions.length === 0 ? [mark.equality] : conditions.map(equalityOf);
  return all.flatMap((equality) => across(equality, left.columns, right.columns) ?? []);
}
