/** The logical plan as an indented tree, for `explain` and for tests. */

import type { Expression } from '../../sql/expression.ts';
import { ref } from '../../sql/expression.ts';
import { display, displayName } from '../../sql/print.ts';
import type { Assignment, LogicalPlan, Relation } from './relation.ts';
import { flatten, inputsOf, namesOf } from './relation.ts';

type Show = (expression: Expression) => string;

const DESCRIBE: { readonly [Kind in Relation['kind']]: (relation: Relation & { kind: Kind }, show: Show) => string } = {
  scan: ({ source, columns }, show) => `Scan ${source} [${list(columns.map(ref), show)}]`,
  reference: ({ definition }) => `Reference ${displayName(definition)}`,
  filter: ({ predicates }, show) => `Filter ${list(predicates, show)}`,
  project: ({ assignments }, show) => `Project ${assigned(assignments, show)}`,
  lateral: ({ call }, show) => `Lateral ${show(call)}`,
  aggregate: ({ groups, calls }, show) =>
    ['Aggregate', assigned(calls, show), groups && `by ${list(groups.map(ref), show)}`].filter(Boolean).join(' '),
  window: ({ assignments }, show) => `Window ${assigned(assignments, show)}`,
  join({ type, asOf, mark, conditions }, show) {
    const test =
      mark &&
      `${show(ref(mark.column))} = ${mark.test === 'any' ? `${show(mark.operand)} ${mark.operator} ANY` : mark.test}`;
    return ['Join', asOf && 'asof', type, test, conditions.length > 0 && `on ${list(conditions, show)}`]
      .filter(Boolean)
      .join(' ');
  },
  union: () => 'Union all',
  setOperation: ({ operator }) => operator.charAt(0) + operator.slice(1).toLowerCase(),
  order: ({ keys, limit, offset }, show) =>
    [
      keys.length > 0 && `Sort ${keys.map(({ column, direction }) => `${show(ref(column))} ${direction}`).join(', ')}`,
      limit !== undefined && `Limit ${limit}`,
      offset > 0 && `Offset ${offset}`,
    ]
      .filter(Boolean)
      .join(', '),
  extension: ({ description }) => `Extension ${description}`,
  fallback: ({ tables, reason }) => (tables.length === 0 ? 'Values' : `Fallback, because ${reason}`),
};

/** `rowsOf` adds an estimate to each line. */
export function printPlan({ tables, shared }: LogicalPlan, rowsOf?: (relation: Relation) => number): string {
  const roots = [...shared, ...tables];
  const nameOf = shortNames(
    roots.flatMap(({ relation }) => flatten(relation)).flatMap(({ columns }) => namesOf(columns)),
  );
  const lines = (relation: Relation, depth: number): string[] => {
    if (relation.kind === 'project' && relation.assignments.length === 0) return lines(relation.input, depth);
    const describe = DESCRIBE[relation.kind] as (relation: Relation, show: Show) => string;
    const rows = rowsOf ? `  (about ${Math.round(rowsOf(relation)).toLocaleString('en-US')} rows)` : '';
    const line = '  '.repeat(depth) + describe(relation, (expression) => display(expression, nameOf)) + rows;
    return [line, ...inputsOf(relation).flatMap((input) => lines(input, depth + 1))];
  };
  return roots
    .flatMap((root) => [`${'id' in root ? 'with ' : ''}${root.name}:`, ...lines(root.relation, 1)])
    .join('\n');
}

/** A column keeps its serial number only where another has the same name. */
function shortNames(names: readonly string[]): (name: string) => string {
  const counts = new Map<string, number>();
  for (const name of new Set(names)) counts.set(displayName(name), (counts.get(displayName(name)) ?? 0) + 1);
  return (name) => ((counts.get(displayName(name)) ?? 0) > 1 ? name : displayName(name));
}

function list(expressions: readonly Expression[], show: Show): string {
  return expressions.map(show).join(', ');
}

function assigned(assignments: readonly Assignment[], show: Show): string {
  return assignments.map(({ column, value }) => `${show(ref(column))} = ${show(value)}`).join(', ');
}
