import { required } from '../errors.ts';
import type { Scan } from '../protocol/source.ts';
import type { Expression } from '../sql/expression.ts';
import { columnsIn, isVolatile, ref, transform } from '../sql/expression.ts';
import { ordinalFamily } from '../sql/ordinal.ts';
import { equalityOf } from './logical/build.ts';
import type { LogicalPlan, Relation, ScanRelation } from './logical/relation.ts';
import { flatten, namesOf } from './logical/relation.ts';

/** One use of an input. */
export interface ScanUse {
  readonly relation: ScanRelation;
  /** The columns that it needs, and the conditions that sit directly on it. */
  readonly scan: Scan;
  /** Its columns that rows are joined, grouped or partitioned by. */
  readonly keys: readonly string[];
}

export function findScans({ tables, shared }: LogicalPlan, star: boolean): ScanUse[] {
  const operators = [...tables, ...shared.toReversed()].flatMap(({ relation }) => flatten(relation));
  const keys = new Set<string>();
  // Each operator comes before its inputs, so a key is known by the time that a projection renames it.
  for (const operator of operators) for (const name of keysOf(operator, keys)) keys.add(name);
  return operators
    .filter((operator) => operator.kind === 'scan')
    .map((relation) => {
      const filters = operators
        .flatMap((other) => (other.kind === 'filter' && other.input === relation ? other.predicates : []))
        .filter((predicate) => columnsIn(predicate).length > 0 && !isVolatile(predicate))
        .map((predicate) => inSourceNames(relation, predicate));
      const columns = relation.columns.map((column) => required(relation.names[column.name], column.name));
      return {
        relation,
        scan: { columns, filters, star },
        keys: namesOf(relation.columns).filter((name) => keys.has(name)),
      };
    });
}

function keysOf(relation: Relation, known: ReadonlySet<string>): readonly string[] {
  switch (relation.kind) {
    case 'join':
      return relation.conditions.filter(equalityOf).flatMap(columnsIn);
    case 'aggregate':
      // Text that is merely grouped by is often wide, and its statistics seldom change a plan.
      return namesOf(relation.groups?.filter(({ type }) => ordinalFamily(type)) ?? []);
    case 'window':
      return relation.partition.flatMap(({ value }) => columnsIn(value));
    case 'project':
      return relation.assignments.flatMap(({ column, value }) =>
        known.has(column.name) && value.kind === 'column' ? value.name : [],
      );
    default:
      return [];
  }
}

function inSourceNames({ names }: ScanRelation, expression: Expression): Expression {
  return transform(expression, (part) =>
    part.kind === 'column' ? ref({ name: required(names[part.name], part.name) }) : undefined,
  );
}
