/** An aggregate in two levels: partial results by finer groups, and the aggregate again over those. */

import { required } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { apply, cast, ref, substitute } from '../../sql/expression.ts';
import { isNumber } from '../../sql/types.ts';
import type { AggregateCall } from '../logical/calls.ts';

/** The function that combines partial results of each aggregate into another such result. */
const COMBINERS: Readonly<Record<string, string>> = {
  count: 'sum',
  count_star: 'sum',
  sum: 'sum',
  avg: 'sum',
  mean: 'sum',
  min: 'min',
  max: 'max',
};

export function hasTwoLevels({ name, split }: AggregateCall): boolean {
  if (!Object.hasOwn(COMBINERS, name) || !split) return false;
  return split.partials.every(({ column }) => (COMBINERS[name] === 'sum' ? isNumber(column.type) : !column.collation));
}

function combine({ name }: AggregateCall, partial: Column): Expression {
  return cast(apply(required(COMBINERS[name], name), ref(partial)), partial.type);
}

/** The call's partial results, as aggregates of their own. */
export function partialsOf(call: AggregateCall): AggregateCall[] {
  return required(call.split, call.name).partials.map(({ column, value }) => {
    const part = { ...column, name: `part of ${column.name}` };
    const merged = `all of ${column.name}`;
    const split = {
      partials: [{ column: part, value }],
      merges: { [merged]: combine(call, part) },
      finish: ref({ name: merged }),
    };
    return { name: call.name, column, value, split, ignoresDuplicates: false };
  });
}

/** The call, over those partial results in place of rows. */
export function overPartials(call: AggregateCall): AggregateCall {
  const { partials, merges, finish } = required(call.split, call.name);
  const again = partials.map(({ column }) => ({
    column: { ...column, name: `more of ${column.name}` },
    value: combine(call, column),
    of: column.name,
  }));
  const renamed = new Map(again.map(({ column, of }) => [of, ref(column)]));
  return {
    ...call,
    value: substitute(finish, new Map(Object.entries(merges))),
    split: {
      partials: again.map(({ column, value }) => ({ column, value })),
      merges: Object.fromEntries(Object.entries(merges).map(([name, merge]) => [name, substitute(merge, renamed)])),
      finish,
    },
    ignoresDuplicates: false,
  };
}
