import { required } from '../../errors.ts';
import type { Call, Expression } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { quoteName } from '../../sql/quote.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import { STATES } from './aggregate-states.ts';
import { aggregate, distinct, filter, join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { bindSql } from './describe.ts';
import { asColumn, assign, compute, hintOf, overNoRows, toFormulas } from './expressions.ts';
import { isVolatile } from './functions.ts';
import { toPredicates } from './predicates.ts';
import type { Selected } from './query.ts';
import type { AggregateCall, AggregateSplit, Assignment, Relation } from './relation.ts';

const DUPLICATE_BLIND = new Set(['min', 'max', 'bool_and', 'bool_or', 'bit_and', 'bit_or']);

/** Its columns are the groups, then a result for each call. With no groups it aggregates the whole input. */
export async function lowerAggregate(
  catalog: Catalog,
  input: Relation,
  groups: readonly Column[],
  calls: readonly Call[],
): Promise<Selected> {
  if (groups.length === 0 && calls.some((call) => call.distinct)) {
    const spread = await spreadDistincts(catalog, input, calls);
    if (spread) return spread;
  }
  const planned = await planCalls(catalog, input, calls);
  const relation = aggregate(input, groups.length > 0 ? groups : undefined, planned);
  return { relation, columns: [...groups, ...planned.map((call) => call.column)] };
}

async function planCalls(catalog: Catalog, input: Relation, calls: readonly Call[]): Promise<AggregateCall[]> {
  const assignments = await assign(catalog, await toFormulas(catalog, calls, input.columns), calls.map(hintOf));
  const planned: AggregateCall[] = [];
  for (const [index, call] of calls.entries()) {
    const assignment = required(assignments[index], 'an aggregate');
    const blind = call.distinct || (DUPLICATE_BLIND.has(call.function_name) && call.children.length === 1);
    planned.push({
      ...assignment,
      name: call.function_name,
      split: await splitCall(catalog, input, call, assignment),
      ignoresDuplicates: blind && !assignment.value.volatile,
    });
  }
  return planned;
}

async function splitCall(
  catalog: Catalog,
  input: Relation,
  call: Call,
  { column, value }: Assignment,
): Promise<AggregateSplit | undefined> {
  if (call.distinct || call.order_bys.orders.length > 0) return undefined;
  const args = await toFormulas(catalog, call.children, input.columns);
  const [condition] = await toFormulas(catalog, call.filter ? [call.filter] : [], input.columns);
  const state = await STATES[call.function_name]?.({
    args: args.map((arg) => arg.sql),
    type: column.type,
    argType: async () => required((await bindSql(catalog, overNoRows(catalog, args)))[0], 'an argument').type,
  });
  // Each partial would draw its own random numbers.
  if (!state || (value.volatile && Object.keys(state.partials).length > 1)) return undefined;

  const where = [condition?.sql, state.where].filter(Boolean).join(' AND ');
  const suffix = where ? ` FILTER (WHERE ${where})` : '';
  const formulas = Object.values(state.partials).map((sql) => ({ ...value, sql: sql + suffix }));
  const partials = await assign(catalog, formulas, Object.keys(state.partials));
  const merged = catalog.uniqueName('merged');
  const names = new Map(Object.keys(state.partials).map((key, index) => [key, partials[index]?.column.name ?? key]));
  for (const key of Object.keys(state.merges)) names.set(`merged.${key}`, `${merged} ${key}`);
  const fill = (sql: string): string => sql.replace(/@([\w.]+)/g, (_, key) => quoteName(required(names.get(key), key)));
  const merges = Object.entries(state.merges).map(([key, sql]) => [`${merged} ${key}`, fill(sql)]);
  return { partials, merges: Object.fromEntries(merges), finish: fill(state.finish) };
}

/**
 * `count(DISTINCT x)` over a whole table has no key to shuffle by, but its distinct values do. Each distinct
 * argument is reduced to its values and aggregated apart, and the one-row results are put side by side.
 */
async function spreadDistincts(
  catalog: Catalog,
  input: Relation,
  calls: readonly Call[],
): Promise<Selected | undefined> {
  const plain = calls.map((call) => ({ ...call, distinct: false }));
  const simple = calls.every((call) => !call.distinct || (call.children.length === 1 && !contains(call, isVolatile)));
  // DISTINCT within an aggregate ignores collations, which GROUP BY does not.
  const collated = calls.some((call) =>
    contains(call, (part) => part.class === 'COLLATE' || !!asColumn(catalog, part)?.collation),
  );
  if (!simple || collated || (await planCalls(catalog, input, plain)).some((call) => !call.split)) return undefined;

  const classOf = (call: Call): string =>
    call.distinct ? [...call.children, call.filter ?? []].flat().map(fingerprint).join() : '';
  const classes = [...new Set(calls.map(classOf))];
  const outputs = input.columns.map((column) => ({ name: column.name, column }));
  // An aggregate passes on none of its input's columns, so all can use the shared rows' own column names.
  const rows =
    classes.length > 1 ? catalog.share('distinct aggregates', { relation: input, outputs })().relation : input;
  const results = new Map<Call, Column | undefined>();
  const parts: Relation[] = [];
  for (const name of classes) {
    const members = calls.filter((call) => classOf(call) === name);
    const part = await aggregateClass(catalog, rows, members);
    for (const [index, call] of members.entries()) results.set(call, part.columns[index]);
    parts.push(part.relation);
  }
  const relation = parts.reduce((left, right) => join('inner', left, right, []));
  return { relation, columns: calls.map((call) => required(results.get(call), 'an aggregate')) };
}

async function aggregateClass(catalog: Catalog, rows: Relation, members: readonly Call[]): Promise<Selected> {
  const [first] = members;
  if (!first?.distinct) return lowerAggregate(catalog, rows, [], members);
  const conditions: Expression[] = first.filter ? [first.filter] : [];
  const kept = filter(rows, await toPredicates(catalog, conditions, rows.columns));
  const { relation, columns } = await compute(catalog, kept, first.children);
  const children = columns.map((column) => columnRef(column.name));
  const overValues = members.map((call) => ({ ...call, distinct: false, filter: null, children }));
  return lowerAggregate(catalog, distinct(relation, columns), [], overValues);
}
