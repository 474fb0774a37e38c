import { Card, plural, Segmented } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart } from '../components/chart.tsx';
import { MeasureSelect } from '../components/fields.tsx';
import { NO_MATCH, useFilter } from '../components/filter.tsx';
import { MeasureCharts } from '../components/measure-charts.tsx';
import { MonthlyStatistics } from '../components/monthly-statistics.tsx';
import { heatMap } from '../figures/heat-map.ts';
import { monthlyShares } from '../figures/monthly.ts';
import { frequency, scatter } from '../figures/scatter.ts';
import type { Hour } from '../hours.ts';
import { isBearing, MEASURE_NAMES, MEASURES } from '../measures.ts';
import { useChoice } from '../query-state.ts';
import type { Value } from '../science/statistics.ts';
import { lackOf, type View } from '../view.ts';

const MODES = [
  { value: 'one', label: 'One measure' },
  { value: 'filtered', label: 'One measure, filtered' },
  { value: 'three', label: 'Three measures' },
] as const;

const PASSING = [
  { label: 'Passes the filter', color: '#0e7c86' },
  { label: 'Does not', color: '#e3eaee' },
];

interface Props {
  readonly view: View;
  /** The control that changes between the three. */
  readonly modes: JSX.Element;
}

export function DataTab({ view }: { view: View }): JSX.Element {
  const [mode, setMode] = useChoice('mode', ['one', 'filtered', 'three'], 'one');
  const Mode = { one: OneMeasure, filtered: Filtered, three: ThreeMeasures }[mode];
  return <Mode view={view} modes={<Segmented label="Show" value={mode} choices={MODES} onChange={setMode} />} />;
}

function OneMeasure({ view, modes }: Props): JSX.Element {
  const measure = useChoice('measure', MEASURE_NAMES, 'dry_bulb');
  const [name] = measure;
  return (
    <>
      <Card>
        <div class="controls">
          {modes}
          <MeasureSelect label="Measure" state={measure} />
        </div>
      </Card>
      <MeasureCharts view={view} name={name} />
      {!lackOf(view, name) && !isBearing(name) && <MonthlyStatistics view={view} name={name} />}
    </>
  );
}

function Filtered({ view, modes }: Props): JSX.Element {
  const measure = useChoice('measure', MEASURE_NAMES, 'dry_bulb');
  const [name] = measure;
  const { controls, passes, measures } = useFilter('data', view);
  const categoryOf = (hour: Hour): Value =>
    hour[name] === null || passes(hour) === null ? null : passes(hour) ? 0 : 1;
  const count = view.hours.filter((hour) => categoryOf(hour) === 0).length;
  const lack = lackOf(view, name, ...measures) ?? (count === 0 ? NO_MATCH : undefined);
  return (
    <>
      <Card>
        <div class="controls">
          {modes}
          <MeasureSelect label="Measure" state={measure} />
        </div>
        <div class="filter">{controls}</div>
      </Card>
      <Chart
        title={`${MEASURES[name].label}, filtered`}
        figure={lack ?? heatMap(view, name, passes)}
        caption={`${plural(count, 'hour')}. Grey hours are missing, or do not pass the filter.`}
      />
      {!lack && <Chart title="Hours that pass, by month" figure={monthlyShares(view, PASSING, categoryOf)} />}
    </>
  );
}

function ThreeMeasures({ view, modes }: Props): JSX.Element {
  const x = useChoice('x', MEASURE_NAMES, 'dry_bulb');
  const y = useChoice('y', MEASURE_NAMES, 'humidity');
  const color = useChoice('colour', MEASURE_NAMES, 'wind_speed');
  const names = [x[0], y[0], color[0]] as const;
  const { controls, passes, measures } = useFilter('data', view);
  const hours = view.hours.filter((hour) => passes(hour) && names.every((name) => hour[name] !== null));
  const lack = lackOf(view, ...names, ...measures) ?? (hours.length === 0 ? NO_MATCH : undefined);
  return (
    <>
      <Card>
        {modes}
        <div class="controls">
          <MeasureSelect label="Across" state={x} />
          <MeasureSelect label="Up" state={y} />
          <MeasureSelect label="Colour by" state={color} />
        </div>
        <div class="filter">{controls}</div>
      </Card>
      <div class="columns">
        <Chart
          title="Each hour"
          height={480}
          figure={lack ?? scatter(view, hours, ...names)}
          caption={`${plural(hours.length, 'hour')} with all three measures, coloured by: ${MEASURES[color[0]].label}.`}
        />
        {!lack && <Chart title="How often" height={480} figure={frequency(view, hours, x[0], y[0])} />}
      </div>
    </>
  );
}
