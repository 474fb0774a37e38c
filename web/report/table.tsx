import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { TablePage } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { formatCount } from '../lib/format.ts';
import { Grid, useView } from '../tables/grid.tsx';
import { sortRows } from './sort.ts';

const PAGE_ROWS = 20;

/** Pages and sorts the rows that the file holds. */
export function ReportTable({ table, id }: { table: TablePage; id: string }): JSX.Element {
  const held = table.rows.length;
  const view = useView(`${id}.`, { columns: table.columns, rows: held }, PAGE_ROWS);
  const { sort, descending, offset, limit } = view;
  const rows = useMemo(() => sortRows(table, sort, descending), [table, sort, descending]);
  return (
    <Card title={table.name}>
      {held < table.total && (
        <Notice tone="warning">
          This report holds the first {formatCount(held)} of the table's {formatCount(table.total)} rows, and sorts only
          those.
        </Notice>
      )}
      <Grid page={{ ...table, rows: rows.slice(offset, offset + limit), offset, total: held }} view={view} />
    </Card>
  );
}
