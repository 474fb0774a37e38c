import type { ComponentChildren, JSX } from 'preact';
import { type Band, dailyRange } from '../figures/daily-range.ts';
import { heatMap } from '../figures/heat-map.ts';
import { hourlyProfile } from '../figures/hourly-profile.ts';
import { isBearing, MEASURES, type MeasureName } from '../measures.ts';
import { lackOf, type View } from '../view.ts';
import { Chart } from './chart.tsx';

interface Props {
  readonly view: View;
  readonly name: MeasureName;
  /** Drawn behind the daily ranges, and explained by `caption`. */
  readonly bands?: readonly Band[];
  readonly caption?: ComponentChildren;
}

/** One measure by day, by hour of the day, and by both. */
export function MeasureCharts({ view, name, bands, caption }: Props): JSX.Element {
  const { label } = MEASURES[name];
  const lack = lackOf(view, name);
  if (lack) return <Chart title={label} figure={lack} />;
  const spread = isBearing(name) ? ', taken as an angle' : ', and the range that holds 80% of the days';
  return (
    <>
      <Chart title={`${label} by day`} figure={dailyRange(view, name, bands)} caption={caption} height={360} />
      <Chart
        title={`${label} through the day`}
        figure={hourlyProfile(view, name)}
        caption={`For each month, the mean at each hour${spread}.`}
      />
      <Chart title={`${label} by day and hour`} figure={heatMap(view, name)} caption="Grey hours are missing." />
    </>
  );
}
