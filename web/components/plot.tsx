import type { Config, Data, Layout, PlotlyHTMLElement, PlotMouseEvent, PlotSelectionEvent } from 'plotly.js';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { loadPlotly } from '../lib/plotly.ts';
import { TEMPLATE } from '../lib/theme.ts';
import { Notice } from './states.tsx';

export interface Figure {
  readonly data: readonly Partial<Data>[];
  readonly layout?: Partial<Layout>;
}

interface PlotProps extends Figure {
  /** What a screen reader calls it. */
  readonly label: string;
  readonly height?: number;
  /** In a narrow window, the height is at most this share of the width. */
  readonly maxAspect?: number;
  readonly config?: Partial<Config>;
  readonly onClick?: (event: PlotMouseEvent) => void;
  /** Also brings the box and lasso tools. */
  readonly onSelect?: (event: PlotSelectionEvent | undefined) => void;
}

/** A Plotly figure that fills its width. Text from data must have been through `plain`. */
export function Plot(props: PlotProps): JSX.Element {
  const { data, layout, config, label, maxAspect } = props;
  const element = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [width, setWidth] = useState(0);
  const height = Math.min(props.height ?? 360, Math.round(width * (maxAspect ?? 0)) || Infinity);
  const [error, setError] = useState<string>();

  useEffect(() => {
    const node = element.current as HTMLDivElement;
    const observer = new ResizeObserver(() => setWidth(node.clientWidth));
    observer.observe(node);
    return () => {
      observer.disconnect();
      window.Plotly?.purge(node);
    };
  }, []);

  useEffect(() => {
    const node = element.current;
    if (!node || width === 0) return;
    let superseded = false;
    const draw = async (): Promise<void> => {
      const plotly = await loadPlotly();
      if (superseded) return;
      const fullLayout = { template: TEMPLATE, ...layout, width, height };
      const plot = await plotly.react(node, [...data], fullLayout, { ...configFor(props), ...config });
      if (superseded) return;
      listen(plot, latest);
      setError(undefined);
      node.setAttribute('aria-busy', 'false');
    };
    node.setAttribute('aria-busy', 'true');
    draw().catch((fault: Error) => superseded || setError(fault.message));
    return () => {
      superseded = true;
    };
  }, [data, layout, width, height]);

  return (
    <div class="plot">
      {error && <Notice tone="error">{error}</Notice>}
      <figure aria-label={label}>
        <div ref={element} style={{ height }} aria-busy="true" />
      </figure>
    </div>
  );
}

function configFor({ label, onSelect }: PlotProps): Partial<Config> {
  return {
    displaylogo: false,
    showTips: false,
    scrollZoom: false,
    modeBarButtonsToRemove: onSelect ? ['autoScale2d'] : ['autoScale2d', 'select2d', 'lasso2d'],
    toImageButtonOptions: { filename: label.replace(/[^\p{L}\p{N}]+/gu, '-').toLowerCase(), scale: 2 },
  };
}

function listen(plot: PlotlyHTMLElement, props: { readonly current: PlotProps }): void {
  for (const event of ['plotly_click', 'plotly_selected']) plot.removeAllListeners(event);
  plot.on('plotly_click', (event) => props.current.onClick?.(event));
  plot.on('plotly_selected', (event) => props.current.onSelect?.(event));
}
