import type { Column } from '../../sql/column.ts';
import { quoteName, quoteNames } from '../../sql/quote.ts';
import { columnsOf } from '../logical/build.ts';
import { type Aggregate, type AggregateCall, keyOf, namesOf, type Window } from '../logical/relation.ts';
import { groupsTogether, hashKeyOf, SINGLE } from './distribution.ts';
import { estimateBytes } from './estimate.ts';
import { addStep, type Flow, selecting, selectList } from './fragment.ts';
import type { Stager } from './planner.ts';

export function aggregateFlow(stager: Stager, relation: Aggregate): Flow {
  const { groups, calls, columns } = relation;
  const keys = groups?.map(keyOf) ?? [];
  const rest = ` GROUP BY ${groups ? quoteNames(namesOf(groups)) : '()'}`;
  const label = calls.length === 0 && groups ? 'distinct' : 'aggregate';
  const whole = (flow: Flow): Flow => {
    // With no aggregate function in sight, DuckDB would not fold the input to one row.
    const select = columns.length > 0 ? selectList(columns, calls) : 'count(*) AS "#row"';
    return addStep(flow, columns, { label, select, rest });
  };
  const bringTogether = (flow: Flow, reason?: string): Flow =>
    groups ? stager.group(flow, keys.map(hashKeyOf)) : stager.gather(flow, reason);

  const input = stager.flowOf(relation.input);
  if (groups && groupsTogether(input.distribution, keys)) return whole(input);
  const unsplit = calls.find((call) => !call.split);
  if (unsplit) {
    const rows = calls.every((call) => call.ignoresDuplicates) ? withoutDuplicates(input) : input;
    return whole(bringTogether(rows, `${unsplit.name}() of a whole table has no partial form`));
  }
  if (input.distribution.kind === 'single') return { ...whole(input), distribution: SINGLE };

  const partials = calls.flatMap((call) => call.split?.partials ?? []);
  const carried = [...(groups ?? []), ...columnsOf(partials)];
  const partial = addStep(input, carried, { label: `partial ${label}`, select: selectList(carried, partials), rest });
  const together = bringTogether({ ...partial, bytes: estimateBytes(stager.plan, relation) });
  return calls.length === 0 ? whole(together) : merge(together, groups ?? [], calls, columns, rest);
}

function merge(
  flow: Flow,
  groups: readonly Column[],
  calls: readonly AggregateCall[],
  columns: readonly Column[],
  rest: string,
): Flow {
  const merges = calls.flatMap((call) => Object.entries(call.split?.merges ?? {}));
  const select = [
    ...namesOf(groups).map(quoteName),
    ...merges.map(([name, sql]) => `${sql} AS ${quoteName(name)}`),
  ].join(', ');
  const finishes = calls.map(({ column, value, split }) => ({
    column,
    value: { ...value, sql: split?.finish ?? value.sql },
  }));
  return selecting(
    addStep(flow, columns, { label: 'aggregate', select, rest }),
    columns,
    selectList(columns, finishes),
  );
}

/** Drops the duplicates within each task, for a consumer that cannot tell. */
export function withoutDuplicates(flow: Flow): Flow {
  if (flow.distribution.kind === 'single' || flow.columns.some((column) => column.collation)) return flow;
  return addStep(flow, flow.columns, { label: 'partial distinct', select: `DISTINCT ${selectList(flow.columns)}` });
}

export function windowFlow(stager: Stager, { input, partition, assignments, columns }: Window): Flow {
  let flow = stager.flowOf(input);
  if (partition.length === 0) flow = stager.gather(flow, 'a window function has no PARTITION BY');
  else if (!groupsTogether(flow.distribution, partition)) flow = stager.group(flow, partition.map(hashKeyOf));
  return addStep(flow, columns, { label: 'window', select: selectList(columns, assignments) });
}
