import { required } from '../errors.ts';
import type { Scan } from '../protocol/source.ts';
import type { Expression } from '../sql/expression.ts';
import { columnsIn, isVolatile, ref, transform } from '../sql/expression.ts';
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
      const filters = above
        .filter((predicate) => columnsIn(predicate).length > 0 && !isVolatile(predicate))
        .map((predicate) => inSourceNames(relation, predicate));
      return { id: relation.id, source: relation.source, scan: { columns, filters, star } };
    });
}

export function inSourceNames({ names }: ScanRelation, expression: Expression): Expression {
  return transform(expression, (part) =>
    part.kind === 'column' ? ref({ name: required(names[part.name], part.name) }) : undefined,
  );
}
