/**
 * Runtime filters. Once the small side of a join is computed, its keys say which rows of the large side can match.
 * Their least and greatest go to the large side's scans, which skip files and row groups by them. If the large side
 * has an exchange to pass, the set of keys goes there too, as a semi join that drops rows before they are written.
 */

import { required } from '../../../errors.ts';
import type { KeyStatistics } from '../../../protocol/key-statistics.ts';
import { keyConditions } from '../../../protocol/key-statistics.ts';
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { cast, columnsIn, compare, isNotNull, ref, sameExpression, substitute } from '../../../sql/expression.ts';
import { sameName } from '../../../sql/names.ts';
import { print } from '../../../sql/print.ts';
import { isInteger } from '../../../sql/types.ts';
import { join } from '../../logical/build.ts';
import type { Equality, Join, Key, Relation, ScanRelation } from '../../logical/relation.ts';
import { mapInputs } from '../../logical/relation.ts';
import { rowWidth } from '../../optimizer/sizes.ts';
import type { Plan } from '../../plan.ts';
import type { Fragment, Stored } from '../fragment.ts';
import { withInputReads } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { readsOf } from '../step.ts';
import type { Side } from './join-sides.ts';
import { BROADCASTABLE, OTHER } from './join-sides.ts';

/** A set of keys must be expected to drop half of the rows. */
const MAX_SELECTIVITY = 0.5;
/** Each plans a subplan again, and they may nest. */
const MAX_KEY_SETS = 48;

/** Ordered simply, and restored exactly from their text. */
const MEASURABLE =
  /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|DECIMAL\(.*\)|DATE|TIMESTAMP( WITH TIME ZONE)?|VARCHAR)$/;

/** A probe side's key is on the left, and the build side's on the right. */
export type FilterKeys = readonly Equality[];

/** The keys on which a row of `side` must equal one of the other side, or else play no part in the result. */
export function filterKeys(
  { type, mark, runtimeFilter }: Join,
  side: Side,
  equalities: readonly Equality[],
): FilterKeys {
  const isDropped = (BROADCASTABLE[type].includes(side) || type === 'semi') && mark?.test !== 'any';
  if (!isDropped || runtimeFilter) return [];
  return equalities
    .filter(({ nullsMatch }) => !nullsMatch)
    .map((key) => ({ ...key, left: key[side], right: key[OTHER[side]] }));
}

/** What the build side's stage should measure. */
export function measuredKeys(keys: FilterKeys): Expression[] | undefined {
  const values = keys.flatMap(({ right }) => measuredValue(right) ?? []);
  return values.length > 0 ? values : undefined;
}

function measuredValue({ value, type, collation }: Key): Expression | undefined {
  return MEASURABLE.test(type) && !collation ? cast(value, type) : undefined;
}

function statisticsOf(planner: Planner, build: Stored, { right }: Equality): KeyStatistics | undefined {
  const value = measuredValue(right);
  return value && planner.statisticsOf(build)?.keys[print(value)];
}

/** Conditions that drop the rows whose keys are NULL or outside the build side's, before a shuffle. */
export function rangeConditions(planner: Planner, build: Stored | undefined, keys: FilterKeys): Expression[] {
  return keys.map((key) => {
    const { value, type } = key.left;
    const statistics = build && statisticsOf(planner, build, key);
    return (statistics && keyConditions(cast(value, type), type, statistics)[0]) ?? isNotNull(value);
  });
}

/** Tells the fragment's scans what the build side holds. `probe` is the relation that the fragment computes. */
export function withScanFilters(
  planner: Planner,
  fragment: Fragment,
  probe: Relation,
  build: Stored,
  keys: FilterKeys,
): Fragment {
  const filters = keys.flatMap((key) => {
    const statistics = statisticsOf(planner, build, key);
    if (!statistics) return [];
    return originsOf(probe, key).map(({ scan, column }) => ({
      scan: scan.id,
      filter: { ...statistics, column, type: key.left.type },
    }));
  });
  return withInputReads(fragment, (read) => {
    const own = filters.filter(({ scan }) => scan === read.scan).map(({ filter }) => filter);
    return own.length > 0 ? { ...read, runtimeFilters: [...(read.runtimeFilters ?? []), ...own] } : read;
  });
}

/** Whether knowing the keys could spare the probe side whole files or row groups. */
export function canPrune({ sources, scans }: Plan, probe: Relation, keys: FilterKeys): boolean {
  return keys
    .flatMap((key) => originsOf(probe, key))
    .some(({ scan, column }) => {
      const reader = sources.find(({ name }) => name === scan.source)?.reader;
      const isPartition = reader?.table !== undefined || reader?.folders.some(({ key }) => sameName(key, column));
      return isPartition || Object.hasOwn(scans[scan.id]?.zoneMap?.columns ?? {}, column);
    });
}

/** Whether some rows of the probe side pass an exchange before they reach the join. */
export function passesExchange(fragment: Fragment, probe: Relation, keys: FilterKeys): boolean {
  const open = fragment.branches.flatMap(readsOf).flatMap((read) => (read.kind === 'input' ? read.scan : []));
  return keys.flatMap((key) => originsOf(probe, key)).some(({ scan }) => !open.includes(scan.id));
}

/** The share of the probe side's rows that a set of the keys would keep, if such a set is worth having. */
export function keySetSelectivity(
  planner: Planner,
  probe: Relation,
  build: Relation,
  keys: FilterKeys,
): number | undefined {
  const { estimator, plan } = planner;
  if (keys.length === 0 || planner.keySets >= MAX_KEY_SETS) return undefined;
  const rows = estimator.rows(build);
  const selectivity = rows * estimator.selectivity({ left: probe, right: build, conditions: keys.map(conditionOf) });
  const filtered = Math.max(
    estimator.rows(probe),
    ...keys.flatMap((key) => originsOf(probe, key)).map(({ scan }) => estimator.rows(scan)),
  );
  const fits = rows * rowWidth(keys.map(({ right }) => ({ name: '', type: right.type }))) <= plan.tuning.broadcastLimit;
  return fits && selectivity <= MAX_SELECTIVITY && rows * 4 <= filtered ? selectivity : undefined;
}

/** Plans the probe side again, with a semi join on the keys as far down as it can go. */
export function withKeySet(
  planner: Planner,
  probe: Relation,
  build: Stored,
  keys: FilterKeys,
  selectivity: number,
): Fragment {
  const definition = `keys ${planner.keySets++}`;
  planner.shared.set(definition, build);
  const push = (input: Relation, own: FilterKeys): Relation => {
    const below = descend(input, own);
    if (below.size > 0 && !(input.kind === 'filter' && input.input.kind === 'scan')) {
      return mapInputs(input, (child) => (below.has(child) ? push(child, below.get(child) ?? []) : child));
    }
    const columns = build.columns.filter(({ name }) => own.some(({ right }) => columnsIn(right.value).includes(name)));
    const right: Relation = { kind: 'reference', definition, columns };
    return { ...(join('semi', input, right, own.map(conditionOf)) as Join), runtimeFilter: { selectivity } };
  };
  return planner.fragmentOf(push(probe, keys));
}

function conditionOf({ left: { value, ...comparedAs }, right }: Equality): Expression {
  return { ...compare(value, '=', right.value), comparedAs };
}

/** The scans whose column the probe side's key is, unchanged. */
function originsOf(probe: Relation, key: Equality): { scan: ScanRelation; column: string }[] {
  if (probe.kind !== 'scan') return [...descend(probe, [key])].flatMap(([input, [own = key]]) => originsOf(input, own));
  const column = plainColumn(key, probe.columns);
  return column ? [{ scan: probe, column: required(probe.names[column.name], column.name) }] : [];
}

/** The key, if it is one of these columns and is compared with no conversion that could fail or merge values. */
function plainColumn({ left: { value, type, collation } }: Equality, columns: readonly Column[]): Column | undefined {
  const column = columns.find((candidate) => sameExpression(ref(candidate), value));
  const isExact =
    column && !collation && !column.collation && (column.type === type || (isInteger(column.type) && isInteger(type)));
  return isExact ? column : undefined;
}

/** The inputs in which dropping rows by their keys drops just those rows of the relation, each with those keys. */
function descend(relation: Relation, keys: FilterKeys): Map<Relation, FilterKeys> {
  const into = (
    input: Relation,
    open: readonly Column[] = input.columns,
    own: FilterKeys = keys,
  ): [Relation, FilterKeys][] => {
    const passing = own.filter((key) => plainColumn(key, open));
    return passing.length > 0 ? [[input, passing]] : [];
  };
  switch (relation.kind) {
    case 'filter':
    case 'lateral':
      return new Map(into(relation.input));
    case 'project': {
      const values = new Map(relation.assignments.map(({ column, value }) => [column.name, value]));
      const renamed = keys.map((key) => ({ ...key, left: { ...key.left, value: substitute(key.left.value, values) } }));
      return new Map(into(relation.input, relation.input.columns, renamed));
    }
    case 'aggregate':
      return new Map(into(relation.input, relation.groups ?? []));
    case 'window':
      return new Map(
        into(
          relation.input,
          relation.input.columns.filter((column) =>
            relation.partition.some(({ value }) => sameExpression(value, ref(column))),
          ),
        ),
      );
    case 'union':
      return new Map(relation.inputs.flatMap((input) => into(input)));
    case 'join':
      return new Map([
        ...(relation.type === 'right' || relation.type === 'full' ? [] : into(relation.left)),
        ...((relation.type === 'right' || relation.type === 'inner') && !relation.asOf ? into(relation.right) : []),
      ]);
    default:
      return new Map();
  }
}
