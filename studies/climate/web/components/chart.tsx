import { Card, Empty, type Figure, Plot } from 'pintail/web';
import type { ComponentChildren, JSX } from 'preact';

/** A figure, or the reason why there is none. */
export type Drawing = Figure | string;

interface Props {
  readonly title: string;
  readonly figure: Drawing;
  readonly height?: number;
}

export function Chart({
  actions,
  caption,
  ...props
}: Props & Partial<Record<'actions' | 'caption', ComponentChildren>>): JSX.Element {
  return (
    <Card title={props.title} actions={actions} caption={typeof props.figure === 'string' ? undefined : caption}>
      <Drawn {...props} />
    </Card>
  );
}

export function Drawn({ title, figure, height = 320 }: Props): JSX.Element {
  if (typeof figure === 'string') return <Empty title="Nothing to draw">{figure}</Empty>;
  return <Plot label={title} height={height} maxAspect={1.15} {...figure} />;
}
