/** From the logical plan to the physical one: a rule for each operator, which adds an exchange only where it must. */

import { required } from '../../errors.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import type { Stage, StageStatistics } from '../../protocol/stage.ts';
import { prerequisitesOf } from '../../protocol/stage.ts';
import type { LogicalPlan, Relation } from '../logical/relation.ts';
import type { OperatorPlanning } from '../operator.ts';
import { orderJoins } from '../optimizer/rules/join-order.ts';
import type { Plan } from '../plan.ts';
import { planAnyAggregate } from './aggregates/whole-aggregate.ts';
import { seenThrough } from './distribution.ts';
import { planFallback } from './fallback.ts';
import { narrow, withOutputNames } from './fragment.ts';
import { planJoin } from './joins/join.ts';
import { planOrder } from './order.ts';
import type { Rule } from './planner.ts';
import { Planner } from './planner.ts';
import { planFilter, planLateral, planProject } from './row-wise.ts';
import { planReference, planScan } from './scan.ts';
import { planSetOperation, planUnion } from './set-operations.ts';
import { planWindow } from './windows/window.ts';

type Builtin = Exclude<Relation, { kind: 'extension' }>;

const RULES: { readonly [Kind in Builtin['kind']]: Rule<Extract<Relation, { kind: Kind }>> } = {
  scan: planScan,
  reference: planReference,
  filter: planFilter,
  project: planProject,
  lateral: planLateral,
  aggregate: planAnyAggregate,
  window: planWindow,
  join: planJoin,
  union: planUnion,
  setOperation: planSetOperation,
  order: planOrder,
  fallback: planFallback,
};

/** How often the joins of one plan are ordered anew, in the light of what has been measured. */
const MAX_REORDERINGS = 2;

export interface PhysicalPlan {
  /** Each after those that it needs. */
  readonly stages: readonly Stage[];
  /** The stages that write each table. */
  readonly results: ReadonlyMap<string, readonly string[]>;
  readonly clusterings: readonly ClusteringRecord[];
}

/**
 * A pure function, called again whenever a stage finishes. Where a choice rests on a size that is not measured yet,
 * an estimate stands in, and the stages that follow from it wait for the measurement.
 */
export function planStages(
  plan: Plan,
  finished: ReadonlyMap<string, StageStatistics>,
  operators: Readonly<Record<string, OperatorPlanning>>,
): PhysicalPlan {
  let isReordered = false;
  const planner = new Planner(plan, finished, (planner, relation) => {
    const computed = planner.computed.get(relation);
    if (computed && isReordered) return planner.resume(computed);
    const planned =
      relation.kind === 'extension'
        ? required(operators[relation.operator], relation.operator).plan(planner, relation)
        : (RULES[relation.kind] as Rule)(planner, relation);
    const fragment = narrow(planned, relation.columns);
    return {
      ...fragment,
      distribution: seenThrough(fragment.distribution, fragment.columns),
      rows: planner.estimator.rows(relation),
    };
  });
  let logical: LogicalPlan = plan;
  let results = planTables(planner, logical);
  for (let round = 0; planner.isMisestimated && round < MAX_REORDERINGS; round++) {
    [planner.isMisestimated, isReordered] = [false, true];
    planner.forget();
    logical = orderJoins(logical, planner.estimator, (relation) => planner.computed.has(relation));
    results = planTables(planner, logical);
  }
  const stages = neededStages(planner.stages, [...results.values()].flat());
  return { stages, results, clusterings: [...planner.clusterings.values()] };
}

function planTables(planner: Planner, { tables }: LogicalPlan): Map<string, string[]> {
  const results = new Map<string, string[]>();
  for (const [index, { name, relation, outputs, columns }] of tables.entries()) {
    const target = planner.plan.tables[index]?.target;
    planner.table = name;
    const fragment = planner.fragmentOf(relation);
    const named = withOutputNames(target?.singleFile ? planner.gather(fragment) : fragment, outputs);
    results.set(name, planner.emit({ ...named, columns }, { kind: 'result', table: name, target }));
  }
  return results;
}

/** Rules try alternatives, and the stages of those that they did not take are left out here. */
function neededStages(all: ReadonlyMap<string, Stage>, results: readonly string[]): Stage[] {
  const needed = new Set(results);
  for (const id of needed) for (const other of prerequisitesOf(required(all.get(id), id))) needed.add(other);
  return [...all.values()].filter(({ id }) => needed.has(id));
}
