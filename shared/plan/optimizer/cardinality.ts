/** Guesses at sizes. They choose which side of a join is measured first, and fill in `explain`; no answer rests on them. */

import { required } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import { definitionOf, inputsOf, type Relation } from '../logical/relation.ts';
import type { Plan } from '../plan.ts';

const KEPT_BY_FILTER = 0.3;
const KEPT_BY_GROUPING = 0.1;
const BYTES_PER_VALUE = 16;

const estimates = new WeakMap<Relation, number>();

export function estimateRows(plan: Plan, relation: Relation): number {
  return estimateBytes(plan, relation) / rowWidth(relation.columns);
}

function estimateBytes(plan: Plan, relation: Relation): number {
  const bytes =
    estimates.get(relation) ?? Math.min(estimate(plan, relation), maxRows(plan, relation) * rowWidth(relation.columns));
  estimates.set(relation, bytes);
  return bytes;
}

/** A bound that is certain. */
export function maxRows(plan: Plan, relation: Relation): number {
  switch (relation.kind) {
    case 'reference':
      return maxRows(plan, definitionOf(plan, relation.definition).relation);
    case 'aggregate':
      return relation.groups ? maxRows(plan, relation.input) : 1;
    case 'order':
      return Math.min(relation.limit ?? Infinity, maxRows(plan, relation.input));
    case 'extension':
      return relation.maxRows ?? Infinity;
    case 'project':
      return relation.expands ? Infinity : maxRows(plan, relation.input);
    case 'filter':
    case 'window':
      return maxRows(plan, relation.input);
    case 'join':
      if (relation.type === 'inner')
        return Math.max(maxRows(plan, relation.left), 1) * Math.max(maxRows(plan, relation.right), 1);
      return ['semi', 'anti', 'mark'].includes(relation.type) ? maxRows(plan, relation.left) : Infinity;
    default:
      return Infinity;
  }
}

export function rowWidth(columns: readonly Column[]): number {
  return Math.max(columns.length, 1) * BYTES_PER_VALUE;
}

function estimate(plan: Plan, relation: Relation): number {
  const inputs = inputsOf(relation).map((input) => estimateBytes(plan, input));
  const total = inputs.reduce((sum, bytes) => sum + bytes, 0);
  switch (relation.kind) {
    case 'scan': {
      const bytes = required(plan.scans[relation.id], relation.id).splits.reduce((sum, split) => sum + split.bytes, 0);
      return (bytes * Math.max(relation.columns.length, 1)) / Math.max(Object.keys(relation.names).length, 1);
    }
    case 'reference':
      return estimateBytes(plan, definitionOf(plan, relation.definition).relation);
    case 'filter':
      return total * KEPT_BY_FILTER;
    case 'aggregate':
      return total * KEPT_BY_GROUPING;
    case 'join':
      return ['semi', 'anti', 'mark'].includes(relation.type) ? (inputs[0] ?? 0) : total;
    default:
      return total;
  }
}
