import type { JSX } from 'preact';
import type { RunView } from '../../server/api.ts';
import { Chart } from '../charts/chart.tsx';
import { Convergence } from '../charts/convergence.tsx';
import { Card } from '../components/layout.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { useApi } from '../lib/http.ts';
import { Incomplete } from './tables.tsx';

export function RunCharts({ run }: { run: RunView }): JSX.Element {
  if (run.charts.length + run.clusterings.length === 0) {
    return (
      <Card>
        <Empty title="This run has no charts">
          A job gets them by listing <code>charts</code> beside its <code>tables</code>.
        </Empty>
      </Card>
    );
  }
  return (
    <div class="charts">
      {run.charts.map((chart, index) =>
        run.tables.find(({ name }) => name === chart.table)?.rows === null ? (
          <Card key={index} title={chart.title}>
            <Incomplete run={run} table={chart.table} />
          </Card>
        ) : (
          <LoadedChart key={index} run={run.id} index={index} />
        ),
      )}
      {run.clusterings.map((clustering, index) => (
        <Convergence key={clustering.table} clustering={clustering} id={`k${index + 1}`} />
      ))}
    </div>
  );
}

function LoadedChart({ run, index }: { run: string; index: number }): JSX.Element {
  return (
    <Loaded resource={useApi(api.chart(run, index))}>{(chart) => <Chart chart={chart} id={`c${index + 1}`} />}</Loaded>
  );
}
