import type { ComponentChildren, JSX } from 'preact';
import type { Field } from '../../server/api.ts';
import { Select } from '../components/controls.tsx';
import { Card } from '../components/layout.tsx';
import { Empty, Notice } from '../components/states.tsx';
import { useQueryState } from '../lib/location.ts';

export interface ChartProps<Data> {
  readonly chart: Data;
  /** Sets this chart's part of the address apart from the other charts'. */
  readonly id: string;
}

interface FrameProps {
  readonly chart: {
    readonly title: string;
    readonly table: string;
    readonly caption?: string;
    readonly warning?: string;
  };
  readonly rows: number;
  readonly controls?: ComponentChildren;
  readonly credit?: string;
  readonly children: ComponentChildren;
}

export function Frame({ chart, rows, controls, credit, children }: FrameProps): JSX.Element {
  return (
    <Card
      title={chart.title}
      actions={rows > 0 && controls}
      caption={[chart.caption, credit].filter(Boolean).join(' ')}
    >
      {chart.warning && <Notice tone="warning">{chart.warning}</Notice>}
      {rows > 0 ? children : <Empty title="Nothing to draw">Table {chart.table} has no rows.</Empty>}
    </Card>
  );
}

/** The chosen measure, and the menu that chooses it if there are several. */
export function useMeasure(id: string, measures: readonly Field<number>[]): [Field<number>, JSX.Element | false] {
  const [name, setName] = useQueryState(`${id}.measure`, measures[0]?.name);
  const measure = (measures.find((each) => each.name === name) ?? measures[0]) as Field<number>;
  const choices = measures.map((each) => ({ value: each.name, label: each.label }));
  const menu = <Select label="Measure" value={measure.name} choices={choices} onChange={setName} />;
  return [measure, measures.length > 1 && menu];
}
