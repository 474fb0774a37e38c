/** Ranking functions with no PARTITION BY: a rank within the task, plus what the earlier ranges hold. */
import type { Expression } from '../../../sql/expression.ts';
import { NULL, raw, ref, sql } from '../../../sql/expression.ts';
import { type CarrySplit, POSITION, type SortKey, type Totals } from '../calls.ts';
import { orderBy, sortKeyOf } from '../sort-keys.ts';

const ROWS = { name: '#rows', type: 'BIGINT' };
const GROUPS = { name: '#groups', type: 'BIGINT' };
const ROWS_BEFORE = { name: '#rows before' };
const GROUPS_BEFORE = { name: '#groups before' };
const ALL_ROWS = { name: '#all rows' };

function total(column: { name: string }): Expression {
  return sql`CAST(coalesce(sum(${ref(column)}), 0) AS BIGINT)`;
}

const ROW_COUNTS: Totals = {
  partials: [{ column: ROWS, value: raw('count(*)') }],
  merges: { before: { [ROWS_BEFORE.name]: total(ROWS) }, all: { [ALL_ROWS.name]: total(ROWS) } },
};

/** Several tasks may see a row, and they must agree on its place among its peers. */
export function withoutTies(order: readonly SortKey[]): SortKey[] {
  return [...order, { column: POSITION, direction: 'ASC NULLS LAST' }];
}

/** A function of each row's number, from 1, and of the number of rows. */
export function numbering(
  order: readonly SortKey[],
  of: (row: Expression, rows: Expression) => Expression = (row) => row,
): CarrySplit {
  const row = sql`(${ref(ROWS_BEFORE)} + row_number() OVER (${orderBy(withoutTies(order))}))`;
  return { kind: 'carry', order, value: of(row, ref(ALL_ROWS)), totals: ROW_COUNTS, ignoresPeers: true };
}

export function denseRanking(order: readonly SortKey[]): CarrySplit {
  const totals = {
    partials: [{ column: GROUPS, value: sql`count(DISTINCT ${sortKeyOf(order)})` }],
    merges: { before: { [GROUPS_BEFORE.name]: total(GROUPS) } },
  };
  return { kind: 'carry', order, value: sql`${ref(GROUPS_BEFORE)} + dense_rank() OVER (${orderBy(order)})`, totals };
}

/** The first `rows % tiles` tiles have one row more than the others. */
function tileOf(row: Expression, rows: Expression, argument: Expression): Expression {
  const tiles = sql`CAST(${argument} AS BIGINT)`;
  const size = sql`(${rows} // ${tiles})`;
  const larger = sql`(${rows} % ${tiles})`;
  return sql`CASE WHEN ${tiles} < 1 THEN error('Argument for ntile must be greater than zero')
    WHEN ${row} <= ${larger} * (${size} + 1) THEN 1 + (${row} - 1) // (${size} + 1)
    ELSE 1 + (${row} - 1 - ${larger}) // ${size} END`;
}

type Ranking = (order: readonly SortKey[], args: readonly Expression[], written: Expression) => CarrySplit;

/** With no ORDER BY all rows are peers, and any part of them gives the same answer. */
const amongPeers =
  (value: (over: Expression) => Expression): Ranking =>
  (order, _, written) =>
    order.length === 0
      ? { kind: 'carry', order, value: written }
      : { kind: 'carry', order, value: value(sql`OVER (${orderBy(order)})`), totals: ROW_COUNTS };

/** By the type that DuckDB's parser gives the call. */
export const RANKINGS: Readonly<Record<string, Ranking | undefined>> = {
  WINDOW_ROW_NUMBER: (order) => numbering(order),
  WINDOW_NTILE: (order, [tiles = NULL]) => numbering(order, (row, rows) => tileOf(row, rows, tiles)),
  WINDOW_RANK: amongPeers((over) => sql`${ref(ROWS_BEFORE)} + rank() ${over}`),
  WINDOW_PERCENT_RANK: amongPeers(
    (over) => sql`(${ref(ROWS_BEFORE)} + rank() ${over} - 1) / greatest(${ref(ALL_ROWS)} - 1, 1)`,
  ),
  WINDOW_CUME_DIST: amongPeers((over) => sql`(${ref(ROWS_BEFORE)} + count(*) ${over}) / ${ref(ALL_ROWS)}`),
  WINDOW_RANK_DENSE: (order, _, value) => (order.length > 0 ? denseRanking(order) : { kind: 'carry', order, value }),
};
