import type { LogicalPlan } from '../logical/relation.ts';
import { pushDownFilters } from './rules/filter-pushdown.ts';
import { inlineDefinitions } from './rules/inline-definitions.ts';
import { pushDownProjections } from './rules/projection-pushdown.ts';

export type OptimizerRule = (plan: LogicalPlan) => LogicalPlan;

/** In order. Each is pure, and none may change an answer. */
const RULES: readonly OptimizerRule[] = [inlineDefinitions, pushDownFilters, pushDownProjections];

export function optimize(plan: LogicalPlan): LogicalPlan {
  return RULES.reduce((improved, rule) => rule(improved), plan);
}
