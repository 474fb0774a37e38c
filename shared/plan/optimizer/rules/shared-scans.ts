/**
 * Scans an input once where the query names it several times. Each use still applies its own filter.
 *
 *   Filter a.x = 1            shared: Filter x = 1 OR y = 2
 *     Scan t AS a                       Scan t
 *   Filter b.y = 2      =>    Filter a.x = 1, over shared
 *     Scan t AS b             Filter b.y = 2, over shared
 */

import { required } from '../../../errors.ts';
import type { Column } from '../../../sql/column.ts';
import { allOf, anyOf, ref, substitute, uniqueExpressions } from '../../../sql/expression.ts';
import { filter, project } from '../../logical/build.ts';
import type { Definition, LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapRelations, transformUp } from '../../logical/relation.ts';
import type { ScanUse } from '../../scans.ts';
import { findScans } from '../../scans.ts';
import { cannotFail } from '../safety.ts';

/** `isCostly` tells the inputs that take longer to read again than to store. */
export function shareScans(plan: LogicalPlan, isCostly: (source: string) => boolean): LogicalPlan {
  const uses = new Map<string, ScanUse[]>();
  for (const use of findScans(plan, false))
    uses.set(use.relation.source, [...(uses.get(use.relation.source) ?? []), use]);
  const definitions = new Map<string, { id: string; name: string; relation: Relation; columns: Map<string, Column> }>();
  for (const [source, all] of uses)
    if (all.length > 1 && isCostly(source)) definitions.set(source, sharedScan(source, all));

  const replaced = mapRelations(plan, (root) =>
    transformUp(root, (relation) => {
      const shared = relation.kind === 'scan' ? definitions.get(relation.source) : undefined;
      if (relation.kind !== 'scan' || !shared) return relation;
      const from = relation.columns.map((column) =>
        required(shared.columns.get(relation.names[column.name] ?? ''), column.name),
      );
      const copies = relation.columns.map((column, index) => ({
        column,
        value: ref(required(from[index], column.name)),
      }));
      return project({ kind: 'reference', definition: shared.id, columns: from }, copies);
    }),
  );
  return {
    ...replaced,
    shared: [...[...definitions.values()].map(({ columns, ...definition }) => definition), ...replaced.shared],
  };
}

function sharedScan(source: string, uses: readonly ScanUse[]): Definition & { columns: Map<string, Column> } {
  const id = `${source}#shared`;
  const columns = new Map<string, Column>();
  for (const { relation } of uses) {
    for (const column of relation.columns) {
      const name = required(relation.names[column.name], column.name);
      // Serial numbers start at 1, and no two inputs have the same name.
      if (!columns.has(name)) columns.set(name, { ...column, name: `${source}.${name}.${columns.size}#0` });
    }
  }
  const names = Object.fromEntries([...columns].map(([name, column]) => [column.name, name]));
  const scan: Relation = { kind: 'scan', id, source, names, columns: [...columns.values()] };
  const renamed = new Map([...columns].map(([name, column]) => [name, ref(column)]));
  const arms = uses.map((use) =>
    use.scan.filters
      .map((condition) => substitute(condition, renamed))
      .filter((condition) => cannotFail(condition, scan.columns)),
  );
  const wanted = arms.every((arm) => arm.length > 0) ? [anyOf(uniqueExpressions(arms.map(allOf)))] : [];
  return { id, name: source, relation: filter(scan, wanted), columns };
}
