/**
 * Projection pushdown: narrows every operator to the columns that something above it reads.
 *
 *   Aggregate sum(b)              Aggregate sum(b)
 *     Project c = a * 2     =>      Scan t [b]
 *       Scan t [a, b]
 */
import type { Expression } from '../../../sql/expression.ts';
import { columnsIn } from '../../../sql/expression.ts';
import type { LogicalPlan } from '../../logical/relation.ts';
import { type Assignment, flatten, mapInputs, namesOf, type Relation } from '../../logical/relation.ts';

export function pushDownProjections({ tables, shared }: LogicalPlan): LogicalPlan {
  const needs = new Map<string, string[]>();
  const prune = (relation: Relation, needed: readonly string[]): Relation => {
    const pruned = pruneColumns(relation, new Set(needed));
    for (const part of flatten(pruned)) {
      if (part.kind === 'reference')
        needs.set(part.definition, [...(needs.get(part.definition) ?? []), ...namesOf(part.columns)]);
    }
    return pruned;
  };
  const pruned = tables.map((table) => ({
    ...table,
    relation: prune(table.relation, namesOf(table.outputs.map(({ column }) => column))),
  }));
  // A definition gives what any of its uses needs, and they all come after it.
  const definitions = shared.toReversed().flatMap((definition) => {
    const needed = needs.get(definition.id);
    return needed ? [{ ...definition, relation: prune(definition.relation, needed) }] : [];
  });
  return { tables: pruned, shared: definitions.reverse() };
}

function pruneColumns(relation: Relation, needed: ReadonlySet<string>): Relation {
  const columns = relation.columns.filter((column) => needed.has(column.name));
  const wanted = <T extends Assignment>(assignments: readonly T[]): T[] =>
    assignments.filter(({ column }) => needed.has(column.name));
  const narrow = (changed: Relation, more: readonly string[]): Relation => {
    const below = new Set([...namesOf(columns), ...more]);
    return mapInputs({ ...changed, columns }, (input) => pruneColumns(input, below));
  };

  switch (relation.kind) {
    case 'scan':
    case 'reference':
    case 'union':
      return narrow(relation, []);
    case 'filter':
      return narrow(relation, usesOf(relation.predicates));
    case 'project': {
      const assignments = relation.expands ? relation.assignments : wanted(relation.assignments);
      return narrow({ ...relation, assignments }, usesOf(assignments));
    }
    case 'lateral':
      return narrow(relation, columnsIn(relation.call));
    case 'aggregate': {
      const calls = wanted(relation.calls);
      return narrow({ ...relation, calls }, [...namesOf(relation.groups ?? []), ...usesOf(calls)]);
    }
    case 'window': {
      const assignments = wanted(relation.assignments);
      if (assignments.length === 0) return pruneColumns(relation.input, needed);
      return narrow({ ...relation, assignments }, [...usesOf(assignments), ...usesOf(relation.partition)]);
    }
    case 'join': {
      const { mark, conditions } = relation;
      if (mark && !needed.has(mark.column.name)) return pruneColumns(relation.left, needed);
      return narrow(relation, [
        ...usesOf(conditions),
        ...(mark?.values ?? []),
        ...(mark?.test === 'any' ? columnsIn(mark.operand) : []),
      ]);
    }
    case 'setOperation':
      return narrow(relation, namesOf(relation.compared));
    case 'order':
      return narrow(relation, namesOf(relation.keys.map((key) => key.column)));
    case 'extension':
      return narrow(relation, namesOf(relation.uses));
    case 'fallback':
      return narrow(
        relation,
        namesOf(relation.tables.flatMap((table) => table.outputs.map((output) => output.column))),
      );
  }
}

function usesOf(parts: readonly (Expression | { readonly value: Expression })[]): string[] {
  return parts.flatMap((part) => columnsIn('value' in part ? part.value : part));
}
