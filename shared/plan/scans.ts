import { required } from '../errors.ts';
import type { Scan, ScanFilter } from '../protocol/source.ts';
import { boundsOf } from '../sql/bounds.ts';
import type { Expression } from '../sql/expression.ts';
import { columnsIn, isVolatile } from '../sql/expression.ts';
import { print } from '../sql/print.ts';
import { flatten, type Relation, type ScanRelation } from './logical/relation.ts';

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

function filtersOf({ names }: ScanRelation, predicate: Expression): ScanFilter[] {
  const [alias, ...others] = columnsIn(predicate);
  if (alias === undefined || others.length > 0 || isVolatile(predicate)) return [];
  const filter = { column: required(names[alias], alias), sql: print(predicate), alias };
  const bounds = boundsOf(predicate);
  return bounds.length > 0
    ? bounds.map(({ operator, value }) => ({ ...filter, comparison: { operator, value: print(value) } }))
    : [filter];
}
