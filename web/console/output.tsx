import type { JSX } from 'preact';
import type { RunView } from '../../server/api.ts';
import { Card, Tabs } from '../components/layout.tsx';
import { Empty, Notice } from '../components/states.tsx';
import { formatCount, formatSize, plural } from '../lib/format.ts';
import { href, useLocation } from '../lib/location.ts';
import { sum } from '../runs/figures.ts';
import { BadRows, elapsed, StatusBadge } from '../runs/status.tsx';
import { Rows } from '../runs/tables.tsx';
import { locateError, withoutPointer } from './locate-error.ts';
import { Plan } from './plan.tsx';
import { QuickChartView } from './quick-chart.tsx';
import type { Query } from './use-query.ts';

const TABS = { result: 'Result', chart: 'Chart', plan: 'Plan' };

export function Output({ query: { run, plan, failure, isBusy } }: { query: Query }): JSX.Element {
  const wanted = useLocation().query.get('tab');
  if (failure) {
    const isMarked = locateError(failure.sql, failure.message) !== undefined;
    return (
      <Notice tone="error">
        <pre>{isMarked ? withoutPointer(failure.message) : failure.message}</pre>
      </Notice>
    );
  }
  if (plan) return <Plan run={plan} />;
  if (!run) return <Card>{isBusy ? <Empty title="Planning…" /> : <Welcome />}</Card>;
  const tab = wanted === 'chart' || wanted === 'plan' ? wanted : 'result';
  const tabs = Object.entries(TABS).map(([name, label]) => ({
    label,
    href: href(['sql'], { run: run.id, tab: name === 'result' ? null : name }),
    current: name === tab,
  }));
  return (
    <div class="stack" data-stale={isBusy && run.status !== 'running'}>
      <BadRows run={run} />
      <Tabs label="Output" tabs={tabs} />
      <Pane key={run.id} run={run} tab={tab} />
    </div>
  );
}

function Pane({ run, tab }: { run: RunView; tab: keyof typeof TABS }): JSX.Element {
  const table = run.status === 'succeeded' ? run.tables[0] : undefined;
  if (run.stages.length > 0 && (tab === 'plan' || run.status === 'running')) return <Plan run={run} />;
  if (!table) {
    return (
      <Card>
        <Empty title={run.status === 'running' ? 'Planning…' : `The query was ${run.status}`} />
      </Card>
    );
  }
  if (tab === 'chart') return <QuickChartView run={run.id} table={table} />;
  return (
    <Rows
      run={run}
      table={table}
      title={`${plural(table.rows ?? 0, 'row')}, ${plural(table.columns.length, 'column')}`}
    />
  );
}

function Welcome(): JSX.Element {
  return (
    <Empty title="Query your files with DuckDB's SQL">
      Name one in the query, as in <code>FROM 'sales/*.csv'</code>, or preview one from the list.
      <br />
      If some text is selected, only that is run.
    </Empty>
  );
}

/** How the run is going, or how it went. */
export function RunLine({ query: { run, plan, isBusy } }: { query: Query }): JSX.Element {
  if (isBusy && run?.status !== 'running')
    return (
      <span class="run-line">
        <span class="spinner" />
      </span>
    );
  if (!run) return <span class="run-line">{plan && 'Planned, not run'}</span>;
  const [done, tasks] = [sum(run.stages, (stage) => stage.tasksDone), sum(run.stages, (stage) => stage.tasks)];
  const facts = [
    elapsed(run),
    tasks > 0 && `${done < tasks ? `${formatCount(done)} of ` : ''}${plural(tasks, 'task')}`,
    done > 0 && `${formatSize(sum(run.stages, (stage) => (stage.role === 'mapper' ? stage.bytesRead : 0)))} read`,
  ];
  return (
    <span class="run-line" role="status">
      <StatusBadge status={run.status} />
      {facts.filter(Boolean).join(' · ')}
      <a href={href(['runs', run.id])}>Details</a>
    </span>
  );
}
