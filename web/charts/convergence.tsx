import type { JSX } from 'preact';
import type { ClusteringRecord, LineData } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { Empty } from '../components/states.tsx';
import { plural } from '../lib/format.ts';
import { Lines } from './lines.tsx';

export function Convergence({ clustering, id }: { clustering: ClusteringRecord; id: string }): JSX.Element {
  const { table, points, restarts, converged, iterations } = clustering;
  const title = `Convergence of ${table}`;
  if (iterations.length === 0)
    return (
      <Card title={title}>
        <Empty title="No iteration has finished" />
      </Card>
    );
  const state = `${converged ? 'Converged' : 'Not converged'} after ${plural(iterations.length, 'iteration')}`;
  const chart: LineData = {
    kind: 'line',
    title,
    table,
    caption: `${state} over ${plural(points, 'point')}${restarts > 1 ? `, in the best of ${restarts} restarts` : ''}.`,
    x: 'iteration',
    fields: {
      x: { name: 'iteration', label: 'Iteration', kind: 'number', values: iterations.map((_, index) => index + 1) },
      measures: [
        {
          name: 'inertia',
          label: 'Sum of squared distances',
          kind: 'number',
          values: iterations.map(({ inertia }) => inertia),
        },
        {
          name: 'shift',
          label: 'Longest move of a centre',
          kind: 'number',
          values: iterations.map(({ shift }) => shift),
        },
      ],
    },
  };
  return <Lines chart={chart} id={id} />;
}
