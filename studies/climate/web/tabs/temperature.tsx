import { plural, Segmented, Switch } from 'pintail/web';
import type { JSX } from 'preact';
import { MeasureCharts } from '../components/measure-charts.tsx';
import { MonthlyStatistics } from '../components/monthly-statistics.tsx';
import type { Band } from '../figures/daily-range.ts';
import { useChoice, useFlag } from '../query-state.ts';
import { type Acceptability, comfortBand, PREVAILING_RANGE } from '../science/adaptive-comfort.ts';
import { byDay } from '../science/calendar.ts';
import { formatValue } from '../units.ts';
import { lackOf, unitOf, type View } from '../view.ts';

const CHOICES = [
  { value: 'dry_bulb', label: 'Temperature' },
  { value: 'humidity', label: 'Humidity' },
] as const;

const HUMIDITY_BAND: Band = { label: '30–70% band', color: '#dcefe0', limits: () => [30, 70] };

function adaptiveBand(acceptability: Acceptability, color: string, extended: boolean): Band {
  const { min, max } = PREVAILING_RANGE;
  return {
    label: `ASHRAE 55 adaptive, ${acceptability}%`,
    color,
    limits: ([hour]) => {
      const prevailing = hour?.prevailing ?? null;
      if (prevailing === null) return null;
      return comfortBand(extended ? Math.min(max, Math.max(min, prevailing)) : prevailing, acceptability);
    },
  };
}

export function TemperatureTab({ view }: { view: View }): JSX.Element {
  const [name, setName] = useChoice('show', ['dry_bulb', 'humidity'], 'dry_bulb');
  const [extended, setExtended] = useFlag('extend', true);
  const bands = [adaptiveBand(80, '#dcefe0', extended), adaptiveBand(90, '#b9dfc3', extended)];
  return (
    <>
      <div class="controls">
        <Segmented label="Measure" value={name} choices={CHOICES} onChange={setName} />
        {name === 'dry_bulb' && <Switch label="Extend the bands to all days" value={extended} onChange={setExtended} />}
      </div>
      {name === 'dry_bulb' ? (
        <MeasureCharts view={view} name={name} bands={bands} caption={aboutBands(view, extended)} />
      ) : (
        <MeasureCharts view={view} name={name} bands={[HUMIDITY_BAND]} caption="Most people find 30–70% comfortable." />
      )}
      {!lackOf(view, name) && <MonthlyStatistics view={view} name={name} />}
    </>
  );
}

function aboutBands(view: View, extended: boolean): string {
  const [min, max] = Object.values(PREVAILING_RANGE).map((limit) => formatValue(unitOf(view, 'dry_bulb'), limit));
  const outside = byDay(
    view.hours.filter(({ prevailing }) => prevailing !== null && !comfortBand(prevailing, 80)),
  ).size;
  const there = extended ? 'the bands are held at the nearer limit' : 'there are no bands';
  return [
    'The bands are the indoor temperatures that 80% and 90% of people accept in a naturally ventilated building.',
    `They follow the running mean of the seven days before, of which four must be known. The standard covers means of ${min} to ${max}.`,
    outside > 0 ? `On ${plural(outside, 'day')} the mean is outside that, and ${there}.` : '',
  ].join(' ');
}
