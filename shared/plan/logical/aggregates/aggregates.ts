import { required } from '../../../errors.ts';
import type { Call } from '../../../sql/ast.ts';
import type { Column } from '../../../sql/column.ts';
import { isVolatile } from '../../../sql/expression.ts';
import { aggregate } from '../build.ts';
import type { AggregateCall } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import { assign, hintOf, toExpressions } from '../expressions.ts';
import type { Selected } from '../query.ts';
import type { Relation } from '../relation.ts';
import { ignoresDuplicates } from './aggregate-traits.ts';
import { holisticBinder } from './holistic-aggregates.ts';
import { splitCall } from './split-aggregate.ts';

/** Its columns are the groups, then a result for each call. With no groups it aggregates the whole input. */
export async function bindAggregate(
  catalog: Catalog,
  input: Relation,
  groups: readonly Column[],
  calls: readonly Call[],
): Promise<Selected> {
  const planned = await bindCalls(catalog, input, calls, groups.length === 0);
  const relation = aggregate(input, groups.length > 0 ? groups : undefined, planned);
  return { relation, columns: [...groups, ...planned.map((call) => call.column)] };
}

/** With groups, a call that does not split has its rows shuffled. Over a `whole` table it needs a method of its own. */
export async function bindCalls(
  catalog: Catalog,
  input: Relation,
  calls: readonly Call[],
  whole: boolean,
): Promise<AggregateCall[]> {
  const assignments = await assign(catalog, await toExpressions(catalog, calls, input.columns), calls.map(hintOf));
  const bindHolistic = holisticBinder(catalog, input);
  const planned: AggregateCall[] = [];
  for (const [index, call] of calls.entries()) {
    const { column, value } = required(assignments[index], 'an aggregate');
    const parts = await splitCall(catalog, input, call, column.type);
    // Each partial would draw its own random numbers.
    const split = isVolatile(value) && parts?.partials.length !== 1 ? undefined : parts;
    planned.push({
      column,
      value,
      name: call.function_name,
      split,
      holistic: !split && (whole || call.distinct) ? await bindHolistic(call, column.type) : undefined,
      ignoresDuplicates: (call.distinct || ignoresDuplicates(call)) && !isVolatile(value),
    });
  }
  return planned;
}
