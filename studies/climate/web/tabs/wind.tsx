import { Card, plural } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart, Drawn } from '../components/chart.tsx';
import { usePeriodFilter } from '../components/filter.tsx';
import { heatMap } from '../figures/heat-map.ts';
import { longestPetal, roseFigure } from '../figures/rose.ts';
import { ALWAYS, isDuring, type Period } from '../science/calendar.ts';
import { type WindRose, windRose } from '../science/wind-rose.ts';
import { formatNumber } from '../units.ts';
import { lackOf, unitOf, type View } from '../view.ts';

const SEASONS: Record<string, Partial<Period>> = {
  'December to February': { months: [12, 2] },
  'March to May': { months: [3, 5] },
  'June to August': { months: [6, 8] },
  'September to November': { months: [9, 11] },
};

const TIMES_OF_DAY: Record<string, Partial<Period>> = {
  'Morning, 06:00 to 13:59': { hours: [6, 13] },
  'Afternoon, 14:00 to 21:59': { hours: [14, 21] },
  'Night, 22:00 to 05:59': { hours: [22, 5] },
};

export function WindTab({ view }: { view: View }): JSX.Element {
  const custom = usePeriodFilter('wind');
  const noSpeed = lackOf(view, 'wind_speed');
  if (noSpeed) return <Chart title="Wind" figure={noSpeed} />;
  const noDirection = lackOf(view, 'wind_direction');
  return (
    <>
      {noDirection ? (
        <Chart title="Wind roses" figure={noDirection} />
      ) : (
        <>
          <div class="columns">
            <Card
              title="The year"
              caption="Petals point to where the wind comes from, and colours are Beaufort forces. Stations report in steps of 10°, which favours N, E, S and W: each holds three steps, and the other sectors two."
            >
              <Rose view={view} title="Wind rose for the year" rose={windRose(view.hours)} />
            </Card>
            <Card title="Custom range" actions={custom.controls}>
              <Rose view={view} title="Wind rose for the range" rose={windRose(view.hours.filter(custom.passes))} />
            </Card>
          </div>
          <Roses view={view} title="By season" periods={SEASONS} />
          <Roses view={view} title="By time of day" periods={TIMES_OF_DAY} />
        </>
      )}
      <Chart
        title="Wind speed by day and hour"
        figure={heatMap(view, 'wind_speed')}
        caption="Grey hours are missing."
      />
      {!noDirection && (
        <Chart
          title="Wind direction by day and hour"
          figure={heatMap(view, 'wind_direction')}
          caption="Grey hours are calm, variable or missing."
        />
      )}
    </>
  );
}

function Roses({ view, title, periods }: { view: View; title: string; periods: typeof SEASONS }): JSX.Element {
  const roses = Object.entries(periods).map(([label, period]) => ({
    label,
    rose: windRose(view.hours.filter((hour) => isDuring({ ...ALWAYS, ...period }, hour))),
  }));
  const reach = Math.max(...roses.map(({ rose }) => longestPetal(rose)));
  return (
    <Card title={title}>
      <div class="columns roses">
        {roses.map(({ label, rose }) => (
          <div key={label}>
            <h3>{label}</h3>
            <Rose view={view} title={label} rose={rose} reach={reach} />
          </div>
        ))}
      </div>
    </Card>
  );
}

/** One of a row is given the row's `reach`, and is drawn small. */
function Rose({
  view,
  title,
  rose,
  reach,
}: {
  view: View;
  title: string;
  rose: WindRose;
  reach?: number;
}): JSX.Element {
  if (rose.hours === 0) return <Drawn title={title} figure="No hour of this period has a wind report." />;
  const isLarge = reach === undefined;
  const figure = roseFigure(rose, unitOf(view, 'wind_speed'), (reach ?? longestPetal(rose)) || 1, isLarge);
  return (
    <div class="rose">
      <Drawn title={title} figure={figure} height={isLarge ? 380 : 270} />
      <p class="caption">
        {plural(rose.hours, 'hour')} · {formatNumber(rose.calm, 1)}% calm · {formatNumber(rose.variable, 1)}% variable
      </p>
    </div>
  );
}
