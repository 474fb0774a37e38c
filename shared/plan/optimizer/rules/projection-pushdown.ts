import { type Assignment, type Formula, mapInputs, namesOf, type Relation } from '../../logical/relation.ts';

/** Narrows every operator to the columns that something above it reads. */
export function pruneColumns(relation: Relation, needed: ReadonlySet<string>): Relation {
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
    case 'concat':
      return narrow(relation, []);
    case 'filter':
      return narrow(relation, usesOf(relation.predicates));
    case 'project': {
      const assignments = relation.expands ? relation.assignments : wanted(relation.assignments);
      return narrow({ ...relation, assignments }, usesOf(assignments));
    }
    case 'lateral':
      return narrow(relation, relation.call.uses);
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
        ...(mark?.test === 'any' ? mark.operand.uses : []),
      ]);
    }
    case 'compare':
      return narrow(relation, namesOf(relation.compared));
    case 'order':
      return narrow(relation, namesOf(relation.keys.map((key) => key.column)));
    case 'mapReduce':
      return narrow(relation, namesOf(relation.outputs.map((output) => output.column)));
    case 'clusters':
    case 'centers':
      return narrow(relation, namesOf(relation.features));
    case 'verbatim':
      return narrow(
        relation,
        namesOf(relation.tables.flatMap((table) => table.outputs.map((output) => output.column))),
      );
  }
}

function usesOf(parts: readonly (Formula | { readonly value: Formula })[]): string[] {
  return parts.flatMap((part) => ('value' in part ? part.value : part).uses);
}
