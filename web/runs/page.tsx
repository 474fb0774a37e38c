import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RunView } from '../../server/api.ts';
import { DownloadButton } from '../components/controls.tsx';
import { PageHeader, Tabs } from '../components/layout.tsx';
import { Loaded, Notice } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { formatTime } from '../lib/format.ts';
import { type Endpoint, post, useApi } from '../lib/http.ts';
import { href } from '../lib/location.ts';
import { RunCharts } from './charts.tsx';
import { Overview } from './overview.tsx';
import { BadRows, paramsText, StatusBadge } from './status.tsx';
import { RunTables } from './tables.tsx';

/** A run that did not succeed may be resumed from elsewhere. */
const REFRESH_MS = { running: 500, failed: 5000, cancelled: 5000, interrupted: 5000, succeeded: undefined };

export function RunPage({ id, path: [tab, table] }: { id: string; path: readonly string[] }): JSX.Element {
  const resource = useApi(api.run(id), ({ status }) => REFRESH_MS[status]);
  return (
    <Loaded resource={resource}>
      {(run) => {
        const charts = run.charts.length + run.clusterings.length;
        const tabs = [
          { label: 'Overview', href: href(['runs', id]), current: tab !== 'charts' && tab !== 'tables' },
          { label: 'Charts', href: href(['runs', id, 'charts']), current: tab === 'charts', count: charts },
          { label: 'Tables', href: href(['runs', id, 'tables']), current: tab === 'tables', count: run.tables.length },
        ];
        return (
          <>
            <Heading run={run} onChange={resource.reload} />
            <Tabs label="Run" tabs={tabs} />
            {tab === 'charts' ? (
              <RunCharts run={run} />
            ) : tab === 'tables' ? (
              <RunTables run={run} name={table} />
            ) : (
              <Overview run={run} />
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Heading({ run, onChange }: { run: RunView; onChange: () => void }): JSX.Element {
  const { id, job, sql, status, error } = run;
  const [action, setAction] = useState<{ busy?: boolean; refusal?: string }>({});
  const button = (label: string, target: Endpoint<unknown>): JSX.Element => {
    const act = async (): Promise<void> => {
      setAction({ busy: true });
      setAction(
        await post(target).then(
          () => ({}),
          (fault: Error) => ({ refusal: fault.message }),
        ),
      );
      onChange();
    };
    return (
      <button type="button" disabled={action.busy} onClick={act}>
        {label}
      </button>
    );
  };
  const explorers = useApi(api.about()).data?.explorers ?? [];
  const actions = (
    <>
      {status === 'running' && button('Cancel', api.cancel(id))}
      {status !== 'running' && status !== 'succeeded' && button('Resume', api.resume(id))}
      {status === 'succeeded' &&
        explorers.map(
          ({ name, runLink }) =>
            runLink?.job === job && (
              <a key={name} class="button" href={href([name], { run: id })}>
                {runLink.label}
              </a>
            ),
        )}
      {sql === null ? (
        <a class="button" href={href(['start', job], { like: id })}>
          Run again
        </a>
      ) : (
        <a class="button" href={href(['sql'], { run: id })}>
          Open in the console
        </a>
      )}
      {status === 'succeeded' && (
        <DownloadButton label="Save a report" url={api.report(id).url} name={`pintail-${id}.html`} />
      )}
    </>
  );
  const subtitle = [id, formatTime(run.startedAt), paramsText(run)].filter(Boolean).join(' · ');
  return (
    <>
      <PageHeader
        title={sql === null ? job : 'SQL query'}
        badge={<StatusBadge status={status} />}
        subtitle={subtitle}
        actions={actions}
      />
      {action.refusal && action.refusal !== error?.message && <Notice tone="error">{action.refusal}</Notice>}
      {error && status !== 'cancelled' && (
        <Notice tone="error">
          <code>{error.message}</code>
        </Notice>
      )}
      {status === 'interrupted' && (
        <Notice tone="warning">Nothing is working on this run. Resume it to do the tasks that are left.</Notice>
      )}
      <BadRows run={run} />
    </>
  );
}
