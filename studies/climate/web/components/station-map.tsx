import { Empty, Plot, useApi } from 'pintail/web';
import type { PlotDatum } from 'plotly.js';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Topology } from 'topojson-specification';
import { baseMap } from '../figures/base-map.ts';
import { stationMap } from '../figures/station-map.ts';
import type { Selection } from '../selection.ts';
import { isLocated } from '../stations.ts';

interface Props {
  readonly selection: Selection;
  readonly height: number;
  /** The stations that the map frames at first. */
  readonly frame: 'all' | 'chosen';
  readonly onPick?: (wban: string) => void;
  readonly onEnclose?: (wbans: string[]) => void;
}

const CONFIG = { scrollZoom: true, displayModeBar: true, doubleClick: 'reset' } as const;

const wbansOf = (points: readonly PlotDatum[] = []): string[] =>
  points.flatMap(({ customdata }) => (typeof customdata === 'string' ? customdata : []));

export function StationMap({ selection, height, frame, onPick, onEnclose }: Props): JSX.Element {
  const states = useApi<Topology>({ url: '/assets/us-states.json' }).data;
  const countries = useApi<Topology>({ url: '/assets/world-countries.json' }).data;
  const base = useMemo(() => (states && countries ? baseMap(states, countries) : []), [states, countries]);
  const { all, chosen, clusters } = selection;
  const framed = selection[frame].filter(isLocated);
  const figure = useMemo(
    () => stationMap(base, selection, framed),
    [base, all, clusters.rows, chosen.map(({ wban }) => wban).join()],
  );
  if (framed.length === 0) {
    return (
      <Empty title="No map">
        The files give no position. Clean them again with a station list as the input <code>stations</code>.
      </Empty>
    );
  }
  return (
    <Plot
      label="Station map"
      {...figure}
      height={height}
      config={onPick && CONFIG}
      onClick={({ points }) => wbansOf(points.slice(0, 1)).forEach((wban) => void onPick?.(wban))}
      onSelect={onEnclose && ((event) => wbansOf(event?.points).length > 0 && onEnclose(wbansOf(event?.points)))}
    />
  );
}
