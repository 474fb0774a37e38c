import { required } from '../../errors.ts';
import type { ParsedExpression, WindowCall } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import { sameExpression } from '../../sql/expression.ts';
import { isUnnest, isVolatileCall } from '../../sql/functions.ts';
import { contains, findIn, fingerprint, replaceIn } from '../../sql/walk.ts';
import { columnsOf } from './build.ts';
import type { Catalog } from './catalog.ts';
import { assign, columnsRead, compute, hintOf, toExpressions } from './expressions.ts';
import { type Assignment, type Key, keyOf, type Relation } from './relation.ts';
import { Unsupported } from './unsupported.ts';

/** A relation with more columns, and expressions rewritten to read them. */
export interface Extracted {
  readonly relation: Relation;
  readonly expressions: ParsedExpression[];
}

export function uniqueParts<T extends ParsedExpression>(parts: readonly T[]): T[] {
  return [...new Map(parts.map((part) => [fingerprint(part), part])).values()];
}

/** Replaces each of `parts`, wherever it is written, with its counterpart. */
export function substitution(
  parts: readonly ParsedExpression[],
  replacements: readonly ParsedExpression[],
): (part: ParsedExpression) => ParsedExpression | undefined {
  const byFingerprint = new Map(parts.map((part, index) => [fingerprint(part), replacements[index]]));
  const classes = new Set(parts.map((part) => part.class));
  return (part) => (classes.has(part.class) ? byFingerprint.get(fingerprint(part)) : undefined);
}

/** Computes the window functions in the expressions, with one operator for those that can share a partitioning. */
export async function extractWindows(
  catalog: Catalog,
  input: Relation,
  expressions: readonly ParsedExpression[],
): Promise<Extracted> {
  const calls = uniqueParts(findIn(expressions, (part): part is WindowCall => part.class === 'WINDOW'));
  if (calls.some((call) => contains(call, isUnnest))) throw new Unsupported('a window function unnests');

  // Partition keys become columns first, so that a row is shuffled by the very value that it is then windowed by.
  const keys = uniqueParts(calls.flatMap((call) => call.partitions));
  const keyed = await compute(catalog, input, keys);
  const columnOf = (key: ParsedExpression) =>
    required(keyed.columns[keys.findIndex((other) => fingerprint(other) === fingerprint(key))], 'a partition key');
  const plain = calls.map((call) => ({
    ...call,
    partitions: call.partitions.map((key) => columnRef(columnOf(key).name)),
  }));
  const assignments = await assign(
    catalog,
    await toExpressions(catalog, plain, keyed.relation.columns),
    calls.map(hintOf),
  );

  // Rows that are together for (a) are together for (a, b), so the window with the fewest keys leads.
  const groups: { partition: Key[]; assignments: Assignment[] }[] = [];
  const windows = calls.map((call, index) => ({ partition: call.partitions.map(columnOf).map(keyOf), index }));
  for (const { partition, index } of windows.sort((a, b) => a.partition.length - b.partition.length)) {
    const assignment = required(assignments[index], 'a window function');
    const leader = groups.find((group) =>
      group.partition.every((key) => partition.some((own) => sameExpression(own.value, key.value))),
    );
    if (leader) leader.assignments.push(assignment);
    else groups.push({ partition, assignments: [assignment] });
  }
  const relation = groups.reduce<Relation>(
    (input, group) => ({
      kind: 'window',
      input,
      ...group,
      columns: [...input.columns, ...columnsOf(group.assignments)],
    }),
    keyed.relation,
  );
  // Where a key is selected too, it is the same column, so that a later step can see how the rows are partitioned.
  const reused = keys.filter((key) => columnsRead(catalog, key).length > 0 && !contains(key, isVolatileCall));
  const columns = [...columnsOf(assignments), ...reused.map(columnOf)];
  const replace = substitution(
    [...calls, ...reused],
    columns.map(({ name }) => columnRef(name)),
  );
  return { relation, expressions: expressions.map((expression) => replaceIn(expression, replace)) };
}
