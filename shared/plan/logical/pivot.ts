/**
 * PIVOT and UNPIVOT become the SELECT blocks that they stand for:
 *
 *   PIVOT t ON k IN (1, 2) USING sum(x) GROUP BY g    SELECT g, sum(x) FILTER (k = 1), sum(x) FILTER (k = 2) ... GROUP BY g
 *   UNPIVOT t ON a, b                                 SELECT g, unnest(['a', 'b']), unnest([a, b])
 */

import { required } from '../../errors.ts';
import type { Constant, ParsedExpression, Pivot, PivotEntry, Select } from '../../sql/ast.ts';
import { asText, call, columnRef, conjunction, constant, operator, STAR, select } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { isAggregate, ZERO_WHEN_EMPTY } from '../../sql/functions.ts';
import { findIn, replaceIn } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery } from './describe.ts';
import { columnsRead } from './expressions.ts';
import { bindFrom, type Rows } from './from.ts';
import { nameAs, type Selected } from './query.ts';
import type { Named } from './relation.ts';
import { resolve, tableScope } from './scope.ts';
import { bindSelectOver } from './select.ts';
import { expand, expressionOf } from './stars.ts';
import type { Domain } from './subqueries/domain.ts';
import { Unsupported } from './unsupported.ts';

/** DuckDB's `pivot_filter_threshold`. Its two ways differ in small things, so the same way is taken here. */
const MAX_FILTERED_VALUES = 20;

/** Binds a block over rows that are bound already. */
type Bind = (rows: Rows, block: Select) => Promise<Selected>;

export async function bindPivot(catalog: Catalog, pivot: Pivot, domain: Domain | undefined): Promise<Named> {
  const expected = await describeQuery(catalog, select([STAR], pivot));
  const source = await bindFrom(catalog, pivot.source, domain);
  const bind: Bind = (rows, block) =>
    bindSelectOver(catalog, { ...rows, scope: { ...rows.scope, outer: domain?.columns } }, block, domain);
  return nameAs(expected, await (pivot.aggregates.length > 0 ? widen : lengthen)(catalog, pivot, source, bind));
}

async function widen(catalog: Catalog, pivot: Pivot, source: Rows, bind: Bind): Promise<Selected> {
  const plain = (expression: ParsedExpression): ParsedExpression => ({
    ...resolve(expression, source.scope),
    alias: '',
  });
  const keys = pivot.pivots.flatMap((column) => column.pivot_expressions).map(plain);
  const results = pivot.aggregates.map(plain);
  const calls = findIn(results, isAggregate);
  if (calls.length !== results.length) throw new Unsupported('no rule covers the aggregate of this PIVOT');
  const groups =
    pivot.groups.length > 0 ? pivot.groups.map(columnRef).map(plain) : unreadColumns(catalog, source, [keys, calls]);
  const combinations = pivot.pivots.reduce<Constant[][]>(
    (starts, { entries }) => starts.flatMap((start) => entries.map((entry) => [...start, ...constantsOf(entry)])),
    [[]],
  );
  const cells = (cellOf: (values: readonly Constant[], index: number) => ParsedExpression): ParsedExpression[] =>
    combinations.flatMap((values) =>
      results.map((result, index) =>
        replaceIn(result, (part) => (isAggregate(part) ? cellOf(values, index) : undefined)),
      ),
    );

  if (combinations.length <= MAX_FILTERED_VALUES) {
    // As in DuckDB, this takes the place of any FILTER that the aggregate has.
    const filtered = cells((values, index) => ({ ...required(calls[index], 'a call'), filter: match(keys, values) }));
    return bind(source, grouped(groups, filtered));
  }
  // An aggregate for each value would test every row against all of them. This aggregates first, and then spreads.
  const long = await bind(source, grouped([...groups, ...keys], calls));
  const [ownGroups, ownKeys, ownResults] = cut(long.columns, groups.length, keys.length);
  const lists = [joinedText(ownKeys), ...ownResults].map((value) => call('list', [value]));
  const packed = await bind(rowsOf(long), grouped(ownGroups, lists));
  const [names, [present = STAR], found] = cut(packed.columns, groups.length, 1);
  const picked = cells((values, index) => {
    const place = call('list_position', [present, joinedText(values)]);
    const value = call('list_extract', [required(found[index], 'a list'), place]);
    const isCount = ZERO_WHEN_EMPTY.has(calls[index]?.function_name ?? '');
    return isCount ? operator('OPERATOR_COALESCE', [value, constant(0)]) : value;
  });
  return bind(rowsOf(packed), select([...names, ...picked]));
}

async function lengthen(catalog: Catalog, pivot: Pivot, source: Rows, bind: Bind): Promise<Selected> {
  const entries: { label: string; values: ParsedExpression[] }[] = [];
  const add = (label: string, written: readonly ParsedExpression[]): void => {
    const values = written.map((value) => ({ ...resolve(value, source.scope), alias: '' }));
    const read = values.flatMap((value) => columnsRead(catalog, value));
    const names = read.map((one) => source.scope.visible.find(({ column }) => column === one)?.name);
    entries.push({ label: label || names.join('_'), values });
  };
  for (const { values, star_expr, alias } of pivot.pivots.flatMap((column) => column.entries)) {
    if (values.some(({ value }) => typeof value !== 'string'))
      throw new Unsupported('an UNPIVOT names a column by something other than text');
    if (!star_expr)
      add(
        alias,
        values.map(({ value }) => columnRef(String(value))),
      );
    else
      for (const item of await expand(catalog, star_expr, source.scope))
        add(item.expression.alias, [expressionOf(item)]);
  }

  const kept = unreadColumns(
    catalog,
    source,
    entries.map(({ values }) => values),
  );
  const labels = entries.map(({ label }) => constant(label));
  const columns = pivot.unpivot_names.map((_, index) =>
    entries.map(({ values }) => required(values[index], 'a value')),
  );
  const lists = [call('list_value', labels), ...columns.map((values) => call('unpivot_list', values))];
  const long = await bind(source, select([...kept, ...lists.map((list) => call('unnest', [list]))]));
  if (pivot.include_nulls) return long;
  const [, , values] = cut(long.columns, kept.length, 1);
  const known = values.map((value) => operator('OPERATOR_IS_NOT_NULL', [value]));
  return bind(rowsOf(long), { ...select(long.columns.map(nameOf)), where_clause: conjunction('AND', known) });
}

function unreadColumns(
  catalog: Catalog,
  { scope }: Rows,
  users: readonly (readonly ParsedExpression[])[],
): ParsedExpression[] {
  const read = users.flat().flatMap((user) => columnsRead(catalog, user));
  return scope.visible.flatMap(({ column }) => (read.includes(column) ? [] : nameOf(column)));
}

function constantsOf({ values }: PivotEntry): Constant[] {
  return values.map((value) => ({ ...constant(0), value }));
}

/** DuckDB compares a key with a listed value as text. */
function match(keys: readonly ParsedExpression[], values: readonly Constant[]): ParsedExpression {
  const tests = keys.map((key, index): ParsedExpression => {
    const [left, right] = [asText(key), asText(required(values[index], 'a value'))];
    return { class: 'COMPARISON', type: 'COMPARE_NOT_DISTINCT_FROM', alias: '', left, right };
  });
  return conjunction('AND', tests);
}

function joinedText(values: readonly ParsedExpression[]): ParsedExpression {
  const texts = values.map((value) => operator('OPERATOR_COALESCE', [asText(value), constant('NULL')]));
  return call('concat_ws', [constant('_'), ...texts]);
}

function grouped(groups: readonly ParsedExpression[], aggregates: readonly ParsedExpression[]): Select {
  const sets = groups.length > 0 ? [groups.map((_, index) => index)] : [];
  return { ...select([...groups, ...aggregates]), group_expressions: groups, group_sets: sets };
}

function nameOf({ name }: Column): ParsedExpression {
  return columnRef(name);
}

/** The first columns, the next ones, and the rest. */
function cut(
  columns: readonly Column[],
  first: number,
  next: number,
): [ParsedExpression[], ParsedExpression[], ParsedExpression[]] {
  const all = columns.map(nameOf);
  return [all.slice(0, first), all.slice(first, first + next), all.slice(first + next)];
}

function rowsOf({ relation, columns }: Selected): Rows {
  const outputs = columns.map((column) => ({ name: column.name, column }));
  return { relation, scope: tableScope('', outputs) };
}
