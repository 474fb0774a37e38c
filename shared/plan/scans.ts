import { required } from '../errors.ts';
import type { Scan, ScanFilter } from '../protocol/source.ts';
import { flatten, type Predicate, type Relation, type ScanRelation } from './logical/relation.ts';

/** Each use of an input, with the columns that it needs and the conditions that sit directly on it. */
export function findScans(roots: readonly Relation[], star: boolean): { id: string; source: string; scan: Scan }[] {
  const operators = roots.flatMap(flatten);
  return operators
    .filter((operator) => operator.kind === 'scan')
    .map((relation) => {
      const above = operators.flatMap((other) =>
        other.kind === 'filter' && other.input === relation ? other.predicates : [],
      );
      const columns = relation.columns.map((column) => required(relation.names[column.name], column.name));
      const filters = above.flatMap((predicate) => filtersOf(relation, predicate));
      return { id: relation.id, source: relation.source, scan: { columns, filters, star } };
    });
}

function filtersOf({ names }: ScanRelation, { sql, uses, volatile, bounds = [] }: Predicate): ScanFilter[] {
  const [alias, ...others] = uses;
  if (alias === undefined || others.length > 0 || volatile) return [];
  const filter = { column: required(names[alias], alias), sql, alias };
  return bounds.length > 0 ? bounds.map((comparison) => ({ ...filter, comparison })) : [filter];
}
