import { type JSX, render } from 'preact';
import type { Report } from '../../server/api.ts';
import { Chart } from '../charts/chart.tsx';
import { Convergence } from '../charts/convergence.tsx';
import { Card, PageHeader, Tabs } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { formatSize, formatTime, plural } from '../lib/format.ts';
import { href, useLocation } from '../lib/location.ts';
import { elapsed, paramsText, StatusBadge } from '../runs/status.tsx';
import '../styles/index.css';
import { ReportTable } from './table.tsx';

function ReportPage({ report: { title, note, runs } }: { report: Report }): JSX.Element {
  const [id] = useLocation().path;
  const shown = runs.find(({ summary }) => summary.id === id) ?? runs[0];
  const tabs = runs.map((run) => {
    const { id, job } = run.summary;
    const label = runs.some((other) => other !== run && other.summary.job === job) ? `${job} ${id}` : job;
    return { label, href: href([id]), current: run === shown };
  });
  return (
    <>
      <header class="top-bar">
        <span class="brand">Pintail</span>
        <span class="place">Report of {title}</span>
      </header>
      <main class="stack report">
        {note && <Notice>{note}</Notice>}
        {runs.length > 1 && <Tabs label="Runs" tabs={tabs} />}
        {shown && <RunReport key={shown.summary.id} run={shown} />}
      </main>
    </>
  );
}

function RunReport({
  run: { summary, error, charts, clusterings, tables },
}: {
  run: Report['runs'][number];
}): JSX.Element {
  const { id, job, sql, status, startedAt, inputObjects, inputBytes, tasksDone, badRows } = summary;
  const work = `${plural(inputObjects, 'file')} (${formatSize(inputBytes)}), ${plural(tasksDone, 'task')}, ${elapsed(summary)}`;
  return (
    <>
      <PageHeader
        title={sql === null ? job : 'SQL query'}
        badge={<StatusBadge status={status} />}
        subtitle={[`Run ${id}`, formatTime(startedAt), work, paramsText(summary)].filter(Boolean).join(' · ')}
      />
      {status !== 'succeeded' && <Notice tone="error">{error ?? 'The run did not finish.'}</Notice>}
      {badRows > 0 && <Notice tone="warning">The results leave out {plural(badRows, 'bad row')} of the input.</Notice>}
      {sql !== null && (
        <Card title="Query">
          <pre>{sql.trim()}</pre>
        </Card>
      )}
      <div class="charts">
        {charts.map((chart, index) => (
          <Chart key={index} chart={chart} id={`c${index + 1}`} />
        ))}
        {clusterings.map((clustering, index) => (
          <Convergence key={clustering.table} clustering={clustering} id={`k${index + 1}`} />
        ))}
      </div>
      {tables.map((table, index) => (
        <ReportTable key={table.name} table={table} id={`t${index + 1}`} />
      ))}
    </>
  );
}

const report: Report = JSON.parse(document.getElementById('report')?.textContent ?? '');
render(<ReportPage report={report} />, document.getElementById('root') as HTMLElement);
