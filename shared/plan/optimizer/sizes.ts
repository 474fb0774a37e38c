import { sumOf } from '../../numbers.ts';
import type { Column } from '../../sql/column.ts';
import type { LogicalPlan, Relation } from '../logical/relation.ts';
import { definitionOf } from '../logical/relation.ts';

/** A bound that is certain. */
export function maxRows(plan: Pick<LogicalPlan, 'shared'>, relation: Relation): number {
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

const BYTES_PER_VALUE = { fixed: 8, variable: 24 };

/** A guess at a row's bytes in memory. */
export function rowWidth(columns: readonly Column[]): number {
  const isVariable = ({ type }: Column): boolean => /^(VARCHAR|BLOB|JSON|STRUCT|MAP)|\]$/.test(type);
  return Math.max(
    sumOf(columns, (column) => BYTES_PER_VALUE[isVariable(column) ? 'variable' : 'fixed']),
    BYTES_PER_VALUE.fixed,
  );
}
