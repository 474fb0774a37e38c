import { Card, formatCount, Notice, Stats, save } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart } from '../components/chart.tsx';
import { QuantityField } from '../components/fields.tsx';
import { StationMap } from '../components/station-map.tsx';
import { hoursAsCsv } from '../csv.ts';
import { degreeDayBars } from '../figures/monthly.ts';
import { dayAndNight } from '../figures/violins.ts';
import { MEASURES } from '../measures.ts';
import { useNumber } from '../query-state.ts';
import { isoDate } from '../science/calendar.ts';
import { DEFAULT_BASES, degreeDays } from '../science/degree-days.ts';
import { mean, present, quantiles } from '../science/statistics.ts';
import { describePosition, describeZone, nameOf } from '../stations.ts';
import { formatValue, UNITS } from '../units.ts';
import { lackOf, unitOf, type View } from '../view.ts';

const MAX_NAMED = 6;
const ENOUGH_HOURS = 0.9;

export function SummaryTab({ view }: { view: View }): JSX.Element {
  const heating = useNumber('heating', DEFAULT_BASES.heating);
  const cooling = useNumber('cooling', DEFAULT_BASES.cooling);
  const bases = { heating: heating[0], cooling: cooling[0] };
  const unit = unitOf(view, 'dry_bulb');
  const temperatures = present(view.hours.map((hour) => hour.dry_bulb));
  const [cold = null, hot = null] = quantiles(temperatures, [0.01, 0.99]);
  const totals = degreeDays(temperatures, bases);
  const total = (kind: keyof typeof bases): string => formatValue(UNITS.degreeDays[view.system], totals[kind]);
  const known = `${formatCount(temperatures.length)} of ${formatCount(view.hours.length)} hours`;
  const dayIs = view.place ? 'Day is while the sun is up.' : 'With no position known, day is 06:00 to 17:59.';
  return (
    <>
      <Stats
        stats={[
          { label: 'Mean temperature', value: formatValue(unit, mean(temperatures)), detail: `${known} known` },
          { label: '1% temperature', value: formatValue(unit, cold), detail: 'One hour in 100 is colder' },
          { label: '99% temperature', value: formatValue(unit, hot), detail: 'One hour in 100 is hotter' },
          {
            label: 'Heating degree days',
            value: total('heating'),
            detail: `Below ${formatValue(unit, bases.heating)}`,
          },
          {
            label: 'Cooling degree days',
            value: total('cooling'),
            detail: `Above ${formatValue(unit, bases.cooling)}`,
          },
        ]}
      />
      {temperatures.length < view.hours.length * ENOUGH_HOURS && (
        <Notice tone="warning">
          Only {known} have a temperature. The degree days are too low, and the means may lean to one time of day.
        </Notice>
      )}
      <div class="columns">
        <Place view={view} />
        <Chart
          title="Degree days"
          height={340}
          figure={lackOf(view, 'dry_bulb') ?? degreeDayBars(view, bases)}
          actions={
            <>
              <QuantityField label="Heating base" unit={unit} state={heating} />
              <QuantityField label="Cooling base" unit={unit} state={cooling} />
            </>
          }
          caption="Each hour's distance from the base, summed and divided by 24. Missing hours add nothing."
        />
      </div>
      <div class="columns narrow">
        {(['dry_bulb', 'humidity', 'wind_speed'] as const).map((name) => (
          <Chart
            key={name}
            title={`${MEASURES[name].label}, day and night`}
            figure={lackOf(view, name) ?? dayAndNight(view, name)}
            caption={`Dashes are means. ${dayIs}`}
          />
        ))}
      </div>
    </>
  );
}

function Place({ view }: { view: View }): JSX.Element {
  const { selection, place, height, hours, year, system } = view;
  const { chosen } = selection;
  const names = chosen.slice(0, MAX_NAMED).map(nameOf).join('; ');
  const facts = {
    [chosen.length > 1 ? 'Stations' : 'Station']:
      chosen.length > MAX_NAMED ? `${names} and ${chosen.length - MAX_NAMED} more` : names,
    [chosen.length > 1 ? 'Mean position' : 'Position']: place
      ? `${describePosition(place)} · ${formatValue(UNITS.height[system], height)} · ${describeZone(place)}`
      : 'Not in the files',
    Period: `${isoDate(hours[0]?.time ?? 0)} to ${isoDate(hours.at(-1)?.time ?? 0)}`,
  };
  const file = `climate-${chosen.length === 1 ? chosen[0]?.wban : `${chosen.length}-stations`}-${year}.csv`;
  const download = (
    <button type="button" onClick={() => save(new Blob([hoursAsCsv(view)], { type: 'text/csv' }), file)}>
      Download CSV
    </button>
  );
  return (
    <Card title="Place" actions={download}>
      <StationMap selection={selection} frame="chosen" height={280} />
      <dl class="place-facts">
        {Object.entries(facts).map(([term, text]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
