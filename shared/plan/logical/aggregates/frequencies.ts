/** Aggregates that follow from how often each value occurs. */
import type { Call } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import type { Method } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import type { Relation } from '../relation.ts';
import { ORDERED_STATES, STATES } from './aggregate-states.ts';
import { splitWith } from './split-aggregate.ts';
import type { Splitter } from './state.ts';

/** A call whose one argument that is not constant is the column `value`, which is all that `rows` has. */
export interface OneValueCall {
  readonly catalog: Catalog;
  readonly rows: Relation;
  readonly call: Call;
  readonly value: Column;
  /** Of the result. */
  readonly type: string;
}

export type Methods = Readonly<Record<string, ((call: OneValueCall) => Promise<Method | undefined>) | undefined>>;

/** The splitter's arguments are the value, its count, its first position if that is wanted, and the call's other arguments. */
async function overFrequencies(
  { catalog, rows, call, value, type }: OneValueCall,
  splitter: Splitter,
  wantsFirst = false,
): Promise<Method | undefined> {
  const count = catalog.newColumn({ name: 'count', type: 'BIGINT' });
  const first = wantsFirst ? catalog.newColumn({ name: 'first', type: 'BIGINT' }) : undefined;
  const columns = [value, count, ...(first ? [first] : [])];
  const children = [...columns.map(({ name }) => columnRef(name)), ...call.children.slice(1)];
  const split = await splitWith(splitter, catalog, { ...rows, columns }, { ...call, children }, type);
  return split && { kind: 'frequencies', count, first, split };
}

/** Of values that are equally frequent, DuckDB gives the one that it met first. */
const mode: Splitter = (usage) => {
  const [value = '', count = '', first = ''] = usage.args;
  const ties = usage.orders.length > 0 ? usage.orders : [{ value: first, direction: 'ASC NULLS LAST' } as const];
  const orders = [{ value: count, direction: 'DESC NULLS LAST' } as const, ...ties];
  return ORDERED_STATES.first?.({ ...usage, args: [value], orders });
};

const entropy: Splitter = ({ args: [, count] }) => ({
  partials: { values: 'count(*)', rows: `sum(CAST(${count} AS DOUBLE))`, bits: `sum(${count} * log2(${count}))` },
  merges: { values: 'sum(@values)', rows: 'sum(@rows)', bits: 'sum(@bits)' },
  finish: 'CASE WHEN @merged.values > 1 THEN log2(@merged.rows) - @merged.bits / @merged.rows ELSE 0 END',
});

const histogram: Splitter = ({ args: [value, count] }) => ({
  partials: { entries: `list(struct_pack(value := ${value}, count := CAST(${count} AS UBIGINT)))` },
  merges: { entries: 'nullif(list_sort(flatten(list(@entries))), [])' },
  finish: 'map_from_entries(@merged.entries)',
});

export const FREQUENCY_METHODS: Methods = {
  mode: (one) => overFrequencies(one, mode, one.call.order_bys.orders.length === 0),
  entropy: (one) => overFrequencies(one, entropy),
  histogram: (one) => overFrequencies(one, histogram),
  approx_top_k: (one) => overFrequencies(one, (usage) => STATES.arg_max?.(usage)),
};
