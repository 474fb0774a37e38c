import { Card, plural } from 'pintail/web';
import type { JSX } from 'preact';
import { Drawn } from '../components/chart.tsx';
import { MeasureSelect } from '../components/fields.tsx';
import { NO_MATCH, useFilter } from '../components/filter.tsx';
import { psychrometricChart } from '../figures/psychrometric.ts';
import { MEASURE_NAMES, type MeasureName } from '../measures.ts';
import { useChoice } from '../query-state.ts';
import { standardPressure } from '../science/psychrometrics.ts';
import { mean } from '../science/statistics.ts';
import { formatValue } from '../units.ts';
import { lackOf, unitOf, type View } from '../view.ts';

export function PsychrometricTab({ view }: { view: View }): JSX.Element {
  const color = useChoice('psy', ['frequency', ...MEASURE_NAMES], 'frequency');
  const filter = useFilter('psy', view);
  const by = color[0] === 'frequency' ? undefined : color[0];
  const needed: MeasureName[] = by ? ['humidity_ratio', by] : ['humidity_ratio'];
  const hours = view.hours.filter((hour) => filter.passes(hour) && needed.every((name) => hour[name] !== null));
  const pressure = mean(view.hours.map((hour) => hour.station_pressure)) ?? standardPressure(view.height ?? 0);
  const lack = lackOf(view, ...needed, ...filter.measures) ?? (hours.length === 0 ? NO_MATCH : undefined);
  const caption = `${plural(hours.length, 'hour')}. The curves are relative humidity at the mean pressure, ${formatValue(unitOf(view, 'station_pressure'), pressure)}. An hour with no pressure report takes that of the standard atmosphere at ${view.height === null ? 'sea level' : "the station's height"}.`;
  return (
    <Card
      title="Psychrometric chart"
      actions={<MeasureSelect label="Colour by" state={color} other={{ value: 'frequency', label: 'Frequency' }} />}
      caption={!lack && caption}
    >
      <div class="filter">{filter.controls}</div>
      <Drawn title="Psychrometric chart" height={560} figure={lack ?? psychrometricChart(view, hours, pressure, by)} />
    </Card>
  );
}
