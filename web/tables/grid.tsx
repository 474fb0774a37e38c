import type { JSX } from 'preact';
import type { TablePage } from '../../server/api.ts';
import { NumberField } from '../components/controls.tsx';
import { Empty } from '../components/states.tsx';
import { formatCount } from '../lib/format.ts';
import { setQuery, useLocation } from '../lib/location.ts';

/** Which rows of a table are in view. */
export interface View {
  readonly sort: string | undefined;
  readonly descending: boolean;
  readonly offset: number;
  readonly limit: number;
  readonly sortBy: (column: string) => void;
  readonly turnTo: (page: number) => void;
}

/** Keeps a view in the address, under keys that start with `prefix`. */
export function useView(
  prefix: string,
  table: { columns: readonly { name: string }[]; rows: number },
  limit: number,
): View {
  const { query } = useLocation();
  const sort = table.columns.find(({ name }) => name === query.get(`${prefix}sort`))?.name;
  const descending = sort !== undefined && query.has(`${prefix}descending`);
  const wanted = Math.floor(Number(query.get(`${prefix}page`))) || 1;
  const page = Math.max(1, Math.min(wanted, Math.ceil(table.rows / limit)));
  return {
    sort,
    descending,
    offset: (page - 1) * limit,
    limit,
    // Up, then down, then back to the table's own order.
    sortBy: (column) =>
      setQuery({
        [`${prefix}sort`]: column === sort && descending ? null : column,
        [`${prefix}descending`]: (column === sort && !descending) || null,
        [`${prefix}page`]: null,
      }),
    turnTo: (next) => setQuery({ [`${prefix}page`]: next > 1 ? next : null }),
  };
}

export function Grid({ page, view }: { page: TablePage; view: View }): JSX.Element {
  const { name, columns, rows, offset, total } = page;
  const direction = view.descending ? 'descending' : 'ascending';
  return (
    <>
      <div class="scroll grid">
        <table aria-label={name}>
          <thead>
            <tr>
              <th scope="col" class="number index" aria-label="Row" />
              {columns.map((column) => (
                <th
                  key={column.name}
                  scope="col"
                  class={column.numeric ? 'number' : undefined}
                  aria-sort={column.name === view.sort ? direction : undefined}
                >
                  <button
                    type="button"
                    aria-label={column.name}
                    title={column.type}
                    onClick={() => view.sortBy(column.name)}
                  >
                    <strong>{column.name}</strong>
                    <small>{column.type.toLowerCase()}</small>
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, at) => (
              <tr key={offset + at}>
                <th scope="row" class="number index">
                  {formatCount(offset + at + 1)}
                </th>
                {row.map((cell, index) => (
                  <Cell key={index} text={cell} numeric={columns[index]?.numeric} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {total === 0 ? <Empty title="This table has no rows" /> : <Pager total={total} view={view} />}
    </>
  );
}

function Cell({ text, numeric }: { text: string | null; numeric?: boolean }): JSX.Element {
  return (
    <td class={numeric ? 'number' : undefined} title={text !== null && text.length > 40 ? text : undefined}>
      {text ?? <i class="null">null</i>}
    </td>
  );
}

export function Pager({
  total,
  view,
}: {
  total: number;
  view: Pick<View, 'offset' | 'limit' | 'turnTo'>;
}): JSX.Element {
  const { offset, limit, turnTo } = view;
  const [page, pages] = [offset / limit + 1, Math.ceil(total / limit)];
  return (
    <div class="pager">
      <span class="muted" aria-live="polite">
        {formatCount(offset + 1)}–{formatCount(Math.min(offset + limit, total))} of {formatCount(total)}
      </span>
      {pages > 1 && (
        <div class="controls">
          <NumberField label="Page" value={page} min={1} max={pages} step={1} onChange={turnTo} />
          <span class="muted">of {formatCount(pages)}</span>
          <div class="row">
            <button type="button" disabled={page === 1} onClick={() => turnTo(page - 1)}>
              Previous
            </button>
            <button type="button" disabled={page === pages} onClick={() => turnTo(page + 1)}>
              Next
            </button>
          </div>
        </div>
      )}
    </div>
  );
}
