import type { JSX } from 'preact';
import type { RunSummary } from '../../server/api.ts';
import { Select } from '../components/controls.tsx';
import { Card, PageHeader } from '../components/layout.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { formatCount, formatDollars, formatSize, formatTime, plural } from '../lib/format.ts';
import { useApi } from '../lib/http.ts';
import { href, useQueryState } from '../lib/location.ts';
import { Pager, useView } from '../tables/grid.tsx';
import { elapsed, paramsText, StatusBadge } from './status.tsx';

const STATUSES = ['all', 'running', 'succeeded', 'failed', 'cancelled', 'interrupted'];

export function RunList(): JSX.Element {
  const runs = useApi(api.runs(), (all) => (all.some(({ status }) => status === 'running') ? 1000 : 4000));
  const start = (
    <a class="button primary" href={href(['start'])}>
      Start a job
    </a>
  );
  return (
    <>
      <PageHeader title="Runs" actions={start} />
      <Loaded resource={runs}>{(all) => (all.length > 0 ? <Runs runs={all} /> : <NoRuns />)}</Loaded>
    </>
  );
}

function NoRuns(): JSX.Element {
  return (
    <Card>
      <Empty title="No runs yet">
        Start a job here, or try <code>pintail demo</code> in a terminal. Runs appear as they start.
      </Empty>
    </Card>
  );
}

function Runs({ runs }: { runs: readonly RunSummary[] }): JSX.Element {
  const [search, setSearch] = useQueryState('search');
  const [status, setStatus] = useQueryState('status', 'all');
  const found = runs.filter((run) => {
    const text = [run.id, run.job, run.sql, paramsText(run)].join(' ').toLowerCase();
    return [run.status, 'all'].includes(status) && text.includes(search.trim().toLowerCase());
  });
  const view = useView('', { columns: [], rows: found.length }, 50);
  const costed = runs.some(({ dollars }) => dollars !== null);
  return (
    <Card>
      <div class="controls">
        <input
          type="search"
          aria-label="Search"
          placeholder="Job, query or run id"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <Select
          label="Status"
          value={status}
          choices={STATUSES.map((value) => ({ value, label: value }))}
          onChange={setStatus}
        />
      </div>
      <div class="scroll">
        <table aria-label="Runs" class="runs">
          <thead>
            <tr>
              <th>Job</th>
              <th>Status</th>
              <th class="wide-only">Started</th>
              <th class="number wide-only">Time</th>
              <th class="number wide-only">Input</th>
              <th class="number wide-only">Stages</th>
              <th class="number wide-only">Tasks</th>
              {costed && <th class="number wide-only">Modelled cost</th>}
              <th class="wide-only">Charts</th>
            </tr>
          </thead>
          <tbody>
            {found.slice(view.offset, view.offset + view.limit).map((run) => (
              <Row key={run.id} run={run} costed={costed} />
            ))}
          </tbody>
        </table>
      </div>
      {found.length > 0 ? <Pager total={found.length} view={view} /> : <Empty title="No run fits that" />}
    </Card>
  );
}

function Row({ run, costed }: { run: RunSummary; costed: boolean }): JSX.Element {
  const { id, job, sql, status, stages, stagesDone, charts, dollars } = run;
  return (
    <tr>
      <td class="subject">
        <a href={href(['runs', id])} title={id}>
          {job}
        </a>
        <div class="muted clipped">{sql ?? (paramsText(run) || id)}</div>
      </td>
      <td>
        <StatusBadge status={status} />
      </td>
      <td class="wide-only">{formatTime(run.startedAt)}</td>
      <td class="number wide-only">{elapsed(run)}</td>
      <td class="number wide-only">{formatSize(run.inputBytes)}</td>
      <td class="number wide-only">{stagesDone === stages ? stages : `${stagesDone} of ${stages}`}</td>
      <td class="number wide-only">{formatCount(run.tasksDone)}</td>
      {costed && <td class="number wide-only">{dollars === null ? '–' : formatDollars(dollars)}</td>}
      <td class="wide-only">
        {status === 'succeeded' && charts > 0 && <a href={href(['runs', id, 'charts'])}>{plural(charts, 'chart')}</a>}
      </td>
    </tr>
  );
}
