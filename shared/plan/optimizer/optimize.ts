/** The optimizer. Each rule is a pure function from one logical plan to another, and none may change an answer. */

import type { LogicalPlan } from '../logical/relation.ts';
import type { Plan } from '../plan.ts';
import { Estimator } from './cardinality.ts';
import { aggregateEagerly } from './rules/eager-aggregation.ts';
import { inferFilters } from './rules/filter-inference.ts';
import { pushDownFilters } from './rules/filter-pushdown.ts';
import { preaggregateGroupingSets } from './rules/grouping-sets.ts';
import { inlineDefinitions } from './rules/inline-definitions.ts';
import { orderJoins } from './rules/join-order.ts';
import { deriveOrFilters } from './rules/or-filters.ts';
import { eliminateOuterJoins } from './rules/outer-join-elimination.ts';
import { pushDownProjections } from './rules/projection-pushdown.ts';
import { pushDownSemiJoins } from './rules/semi-join-pushdown.ts';

/** Need nothing but the plan. Filters are pushed again after each rule that makes new ones. */
const REWRITES: readonly ((plan: LogicalPlan) => LogicalPlan)[] = [
  inlineDefinitions,
  preaggregateGroupingSets,
  eliminateOuterJoins,
  deriveOrFilters,
  pushDownFilters,
  inferFilters,
  pushDownFilters,
  inferFilters,
  pushDownFilters,
  pushDownProjections,
];

/** Need the statistics of the scans, and leave the scans as they are. */
const COST_BASED: readonly ((plan: LogicalPlan, estimator: Estimator) => LogicalPlan)[] = [
  orderJoins,
  pushDownSemiJoins,
  orderJoins,
  aggregateEagerly,
  pushDownProjections,
];

export function rewrite(plan: LogicalPlan): LogicalPlan {
  return REWRITES.reduce((improved, rule) => rule(improved), plan);
}

export function optimizeByCost(plan: LogicalPlan, scans: Plan['scans']): LogicalPlan {
  return COST_BASED.reduce((improved, rule) => rule(improved, new Estimator({ shared: improved.shared, scans })), plan);
}
