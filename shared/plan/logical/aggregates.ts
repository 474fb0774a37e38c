import { required } from '../../errors.ts';
import type { Call, ParsedExpression } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { isVolatile, ref, sql } from '../../sql/expression.ts';
import { isVolatileCall } from '../../sql/functions.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import { STATES } from './aggregate-states.ts';
import { aggregate, distinct, filter, join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { describeSql } from './describe.ts';
import { asColumn, assign, compute, hintOf, overNoRows, toExpressions } from './expressions.ts';
import { toPredicates } from './predicates.ts';
import type { Selected } from './query.ts';
import type { AggregateCall, AggregateSplit, Assignment, Relation } from './relation.ts';

const IGNORE_DUPLICATES = new Set(['min', 'max', 'bool_and', 'bool_or', 'bit_and', 'bit_or']);

/** Its columns are the groups, then a result for each call. With no groups it aggregates the whole input. */
export async function bindAggregate(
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
  const assignments = await assign(catalog, await toExpressions(catalog, calls, input.columns), calls.map(hintOf));
  const planned: AggregateCall[] = [];
  for (const [index, call] of calls.entries()) {
    const assignment = required(assignments[index], 'an aggregate');
    const ignoresDuplicates =
      call.distinct || (IGNORE_DUPLICATES.has(call.function_name) && call.children.length === 1);
    planned.push({
      ...assignment,
      name: call.function_name,
      split: await splitCall(catalog, input, call, assignment),
      ignoresDuplicates: ignoresDuplicates && !isVolatile(assignment.value),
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
  const args = await toExpressions(catalog, call.children, input.columns);
  const [condition] = await toExpressions(catalog, call.filter ? [call.filter] : [], input.columns);
  const state = await STATES[call.function_name]?.({
    args: args.map((_, index) => `@arg${index}`),
    type: column.type,
    argType: async () => required((await describeSql(catalog, overNoRows(catalog, args)))[0], 'an argument').type,
  });
  // Each partial would draw its own random numbers.
  if (!state || (isVolatile(value) && Object.keys(state.partials).length > 1)) return undefined;

  const named = new Map(args.map((arg, index) => [`arg${index}`, arg]));
  if (condition) named.set('filter', condition);
  const fill = (text: string): Expression => {
    const pieces = text.split(/@((?:merged\.)?\w+)/);
    const operands = pieces.flatMap((key, index) => (index % 2 ? required(named.get(key), key) : []));
    return sql(
      pieces.filter((_, index) => index % 2 === 0),
      ...operands,
    );
  };

  const where = [condition && '@filter', state.where].filter(Boolean).join(' AND ');
  const suffix = where ? ` FILTER (WHERE ${where})` : '';
  const keys = Object.keys(state.partials);
  const partials = await assign(
    catalog,
    keys.map((key) => fill(state.partials[key] + suffix)),
    keys,
  );
  for (const [index, { column }] of partials.entries()) named.set(required(keys[index], 'a partial'), ref(column));

  const merges: Record<string, Expression> = {};
  for (const [key, text] of Object.entries(state.merges)) {
    const name = catalog.uniqueName(key);
    merges[name] = fill(text);
    named.set(`merged.${key}`, ref({ name }));
  }
  return { partials, merges, finish: fill(state.finish) };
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
  const simple = calls.every(
    (call) => !call.distinct || (call.children.length === 1 && !contains(call, isVolatileCall)),
  );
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
  if (!first?.distinct) return bindAggregate(catalog, rows, [], members);
  const conditions: ParsedExpression[] = first.filter ? [first.filter] : [];
  const kept = filter(rows, await toPredicates(catalog, conditions, rows.columns));
  const { relation, columns } = await compute(catalog, kept, first.children);
  const children = columns.map((column) => columnRef(column.name));
  const overValues = members.map((call) => ({ ...call, distinct: false, filter: null, children }));
  return bindAggregate(catalog, distinct(relation, columns), [], overValues);
}
