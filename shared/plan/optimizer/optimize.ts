import type { Definition } from '../logical/catalog.ts';
import { flatten, mapInputs, type Named, namesOf, type Relation } from '../logical/relation.ts';
import { pushFilters } from './rules/filter-pushdown.ts';
import { pruneColumns } from './rules/projection-pushdown.ts';

/**
 * Inlines the definitions that are used once, drops the unused, then pushes filters down and prunes columns.
 * `definitions` must be in an order in which each comes after those that it reads.
 */
export function rewrite<Root extends Named>(
  roots: readonly Root[],
  definitions: readonly Definition[],
): { roots: Root[]; shared: Definition[] } {
  const uses = new Map<string, number>();
  const count = (relation: Relation): void => {
    for (const { definition } of referencesIn(relation)) uses.set(definition, (uses.get(definition) ?? 0) + 1);
  };
  for (const root of roots) count(root.relation);
  for (const { id, relation } of definitions.toReversed()) if (uses.has(id)) count(relation);

  const inline = (relation: Relation): Relation => {
    const once = relation.kind === 'reference' && uses.get(relation.definition) === 1;
    const definition = once ? definitions.find(({ id }) => id === relation.definition) : undefined;
    return definition ? inline(definition.relation) : mapInputs(relation, inline);
  };
  const needs = new Map<string, string[]>();
  const improve = (relation: Relation, needed: readonly string[]): Relation => {
    const improved = pruneColumns(pushFilters(inline(relation)), new Set(needed));
    for (const { definition, columns } of referencesIn(improved)) {
      needs.set(definition, [...(needs.get(definition) ?? []), ...namesOf(columns)]);
    }
    return improved;
  };

  const improved = roots.map((root) => ({
    ...root,
    relation: improve(root.relation, namesOf(root.outputs.map((output) => output.column))),
  }));
  const shared: Definition[] = [];
  for (const definition of definitions.toReversed()) {
    const needed = needs.get(definition.id);
    if (needed) shared.unshift({ ...definition, relation: improve(definition.relation, needed) });
  }
  return { roots: improved, shared };
}

function referencesIn(relation: Relation): Extract<Relation, { kind: 'reference' }>[] {
  return flatten(relation).filter((part) => part.kind === 'reference');
}
