import type { JSX } from 'preact';
import type { ChartData } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { Bars } from './bars.tsx';
import type { ChartProps } from './frame.tsx';
import { Lines } from './lines.tsx';
import { Points } from './points.tsx';
import { Regions } from './regions.tsx';

export function Chart({ chart, id }: ChartProps<ChartData>): JSX.Element {
  switch (chart.kind) {
    case 'bar':
      return <Bars chart={chart} id={id} />;
    case 'line':
      return <Lines chart={chart} id={id} />;
    case 'scatter':
      return <Points chart={chart} id={id} />;
    case 'map':
      return <Regions chart={chart} id={id} />;
    case 'error':
      return (
        <Card title={chart.title}>
          <Notice tone="error">{chart.message}</Notice>
        </Card>
      );
  }
}
