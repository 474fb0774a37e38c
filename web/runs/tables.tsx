import type { JSX } from 'preact';
import type { RunView, TableRecord } from '../../server/api.ts';
import { DownloadButton } from '../components/controls.tsx';
import { Card } from '../components/layout.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { formatCompact } from '../lib/format.ts';
import { useApi } from '../lib/http.ts';
import { href } from '../lib/location.ts';
import { Grid, useView } from '../tables/grid.tsx';

const PAGE_ROWS = 50;

export function RunTables({
  run,
  name = run.tables[0]?.name,
}: {
  run: RunView;
  name: string | undefined;
}): JSX.Element {
  const table = run.tables.find((each) => each.name === name);
  return (
    <>
      {run.tables.length > 1 && (
        <nav class="row" aria-label="Tables">
          {run.tables.map((each) => (
            <a
              key={each.name}
              class="button"
              href={href(['runs', run.id, 'tables', each.name])}
              aria-current={each === table ? 'page' : undefined}
            >
              {each.name}
              {each.rows !== null && <span class="muted">{formatCompact(each.rows)}</span>}
            </a>
          ))}
        </nav>
      )}
      {table && table.rows !== null ? (
        <Rows key={name} run={run} table={table} />
      ) : (
        <Card>
          {table ? (
            <Incomplete run={run} table={table.name} />
          ) : (
            <Empty title={`This run has no ${name ? `table ${name}` : 'tables'}`} />
          )}
        </Card>
      )}
    </>
  );
}

export function Incomplete({ run, table }: { run: RunView; table: string }): JSX.Element {
  const reason = run.status === 'running' ? 'It will appear here when it is.' : 'The run ended before it was.';
  return <Empty title={`Table ${table} is not complete`}>{reason}</Empty>;
}

export function Rows({
  run,
  table,
  title = table.name,
}: {
  run: RunView;
  table: TableRecord;
  title?: string;
}): JSX.Element {
  const { name, columns, rows, uri } = table;
  const view = useView('', { columns, rows: rows ?? 0 }, PAGE_ROWS);
  const { sort, descending, offset, limit } = view;
  const page = useApi(api.page(run.id, name, { sort, descending, offset, limit }));
  const downloads = (['csv', 'xlsx'] as const).map((format) => (
    <DownloadButton
      key={format}
      label={`Download ${format === 'csv' ? 'CSV' : format}`}
      url={api.download(run.id, name, { sort, descending, format }).url}
      name={`${name}.${format}`}
    />
  ));
  return (
    <Card title={title} actions={downloads} caption={uri && run.status === 'succeeded' && `Written to ${uri}`}>
      <Loaded resource={page}>{(data) => <Grid page={data} view={view} />}</Loaded>
    </Card>
  );
}
