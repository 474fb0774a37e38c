/** GROUP BY in all its forms, and the rewriting of the expressions that come after it. */

import { required } from '../../../errors.ts';
import type { ParsedExpression, Select } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { cast, literal, raw, ref } from '../../../sql/expression.ts';
import { isAggregate, isUnnest } from '../../../sql/functions.ts';
import { contains, findIn, fingerprint, mapOperands, replaceIn, substitution, uniqueParts } from '../../../sql/walk.ts';
import { typedNull } from '../../../sql/wire.ts';
import { project } from '../build.ts';
import type { Catalog } from '../catalog.ts';
import { asColumn, columnsRead, compute } from '../expressions.ts';
import { positionOf } from '../modifiers.ts';
import type { Selected } from '../query.ts';
import type { Relation } from '../relation.ts';
import { resolve, type Scope } from '../scope.ts';
import { withKeysAsArguments } from '../subqueries/correlation.ts';
import { extractSubqueries } from '../subqueries/subqueries.ts';
import { Unsupported } from '../unsupported.ts';
import { bindAggregate } from './aggregates.ts';

const MAX_GROUPING_SETS = 64;

export interface Grouping {
  readonly keys: readonly ParsedExpression[];
  /** Indices into `keys`. A plain GROUP BY has one set, and an aggregate of the whole input has one empty set. */
  readonly sets: readonly (readonly number[])[];
  readonly having: readonly ParsedExpression[];
  /** It was written as GROUP BY ALL. */
  readonly all?: true;
}

export function groupingOf(
  catalog: Catalog,
  node: Select,
  selected: readonly ParsedExpression[],
  scope: Scope,
  conditions: readonly ParsedExpression[],
): Grouping {
  if (node.aggregate_handling === 'STANDARD_HANDLING') {
    const keys = node.group_expressions.map((key) => selected[positionOf(key) ?? -1] ?? resolve(key, scope));
    return {
      keys,
      sets: node.group_sets.length > 0 ? node.group_sets : [[]],
      having: withAliases(conditions, keys, scope),
    };
  }
  const plain = selected.filter((item) => !contains(item, isAggregate));
  const listed = plain.filter((item) => columnsRead(catalog, item).length > 0);
  if (listed.length === 0 && plain.length === selected.length) {
    throw new Unsupported('it is unclear what GROUP BY ALL groups by');
  }
  // DuckDB binds HAVING before it knows what ALL stands for, and groups by every column that it meets there.
  const having = withAliases(conditions, [], scope);
  const met = findIn(having, (part) => isAggregate(part) || asColumn(catalog, part) !== undefined);
  const keys = uniqueParts([...listed, ...met.filter((part) => !isAggregate(part))]);
  return { keys, sets: [keys.map((_, index) => index)], having, all: true };
}

/** In HAVING, outside aggregates, a name that is both an ungrouped column and an alias means the alias. */
function withAliases(
  conditions: readonly ParsedExpression[],
  keys: readonly ParsedExpression[],
  scope: Scope,
): ParsedExpression[] {
  const asKey = substitution(keys, keys);
  const meaning = (part: ParsedExpression): ParsedExpression | undefined => {
    if (isAggregate(part) || part.type === 'GROUPING_FUNCTION' || (part.class === 'COLUMN_REF' && asKey(part)))
      return part;
    return part.class === 'COLUMN_REF' && part.written ? scope.alias?.(part.written) : undefined;
  };
  return conditions.map((condition) => replaceIn(condition, meaning));
}

/** Aggregates the input. `rewrite` makes any of the `users` read the groups and aggregates instead of the input. */
export async function bindGrouping(
  catalog: Catalog,
  input: Relation,
  { keys, sets, all }: Grouping,
  users: readonly ParsedExpression[],
): Promise<{ relation: Relation; rewrite: (user: ParsedExpression) => ParsedExpression }> {
  const calls = uniqueParts(findIn(users, isAggregate));
  const groupings = uniqueParts(findIn(users, (part) => part.type === 'GROUPING_FUNCTION'));
  if ([...keys, ...calls].some((part) => contains(part, isUnnest))) throw new Unsupported('it groups by an unnest');
  const marked = await extractSubqueries(catalog, input, [...keys, ...calls]);
  const keyed = await compute(catalog, marked.relation, marked.expressions.slice(0, keys.length));
  if (all && keyed.columns.some((key) => key.collation)) {
    throw new Unsupported("DuckDB's GROUP BY ALL ignores the collation of collated text");
  }
  const plainCalls = marked.expressions.slice(keys.length).filter(isAggregate);

  const keyIndex = (key: ParsedExpression): number =>
    keys.findIndex((other) => fingerprint(other) === fingerprint(key));
  const flags = groupings.map((grouping) => ('children' in grouping ? grouping.children.map(keyIndex) : [-1]));
  if (flags.flat().includes(-1)) throw new Unsupported('no rule covers this use of GROUPING()');
  const { relation, columns } =
    sets.length === 1 && flags.length === 0
      ? await bindAggregate(catalog, keyed.relation, keyed.columns, plainCalls)
      : await bindSets(
          catalog,
          keyed,
          plainCalls,
          sets.map((set) => set.map((index) => keyIndex(required(keys[index], 'a key')))),
          flags,
        );

  // A constant stays where it is written: some functions accept nothing else. Only a grouping set can make it NULL.
  const parts = [...keys, ...calls, ...groupings].map((part, index) => ({
    part,
    column: required(columns[index], 'a column'),
  }));
  const moved = parts.filter(
    ({ part }, index) =>
      (part.class !== 'CONSTANT' || sets.length > 1) && (index >= keys.length || keyIndex(part) === index),
  );
  const replace = substitution(
    moved.map(({ part }) => part),
    moved.map(({ column }) => columnRef(column.name)),
  );
  const rewrite = (user: ParsedExpression): ParsedExpression =>
    replaceIn(user, (part) => {
      const isOpen = part.class === 'SUBQUERY' && !replace(part);
      return isOpen ? mapOperands(withKeysAsArguments(part, keys), rewrite) : replace(part);
    });
  return { relation, rewrite };
}

/** ROLLUP, CUBE and GROUPING SETS: an aggregate for each set, over rows that are computed once. */
async function bindSets(
  catalog: Catalog,
  keyed: Selected,
  calls: readonly ParsedExpression[],
  sets: Grouping['sets'],
  flags: readonly (readonly number[])[],
): Promise<Selected> {
  if (sets.length > MAX_GROUPING_SETS) throw new Unsupported(`it has more than ${MAX_GROUPING_SETS} grouping sets`);
  if (keyed.columns.some((key) => key.collation)) throw new Unsupported('a grouping set has collated text');
  const outputs = keyed.relation.columns.map((column) => ({ name: column.name, column }));
  // Each branch ends in a projection, so the branches can all use the shared rows' own column names.
  const rows = catalog.share('grouping sets', { relation: keyed.relation, outputs })().relation;
  let columns: Column[] | undefined;
  const inputs: Relation[] = [];
  for (const set of sets) {
    const groups = keyed.columns.filter((_, index) => set.includes(index));
    const grouped = await bindAggregate(catalog, rows, groups, calls.filter(isAggregate));
    const results = grouped.columns.slice(groups.length);
    const bits = flags.map((keys) => keys.reduce((mask, key) => mask * 2 + (set.includes(key) ? 0 : 1), 0));

    const values = [
      ...keyed.columns.map((key, index) => (set.includes(index) ? ref(key) : raw(typedNull(key.type)))),
      ...results.map(ref),
      ...bits.map((mask) => cast(literal(mask), 'BIGINT')),
    ];
    columns ??= [...keyed.columns, ...results, ...bits.map(() => ({ name: 'grouping', type: 'BIGINT' }))].map(
      (column) => catalog.newColumn(column),
    );
    inputs.push(
      project(
        grouped.relation,
        columns.map((column, index) => ({ column, value: required(values[index], 'a value') })),
      ),
    );
  }
  return { relation: { kind: 'union', inputs, columns: columns ?? [] }, columns: columns ?? [] };
}
