import { Card, Stats, Switch } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart } from '../components/chart.tsx';
import { QuantityField } from '../components/fields.tsx';
import { categoryMap, heatMap } from '../figures/heat-map.ts';
import { monthlyShares } from '../figures/monthly.ts';
import type { Hour } from '../hours.ts';
import { MEASURES, type MeasureName } from '../measures.ts';
import { useFlag } from '../query-state.ts';
import { share, type Value } from '../science/statistics.ts';
import { STRESS_CATEGORIES, STRESS_EDGES, stressCategory, UTCI_WIND } from '../science/utci.ts';
import { formatNumber, formatValue, shown, UNITS } from '../units.ts';
import { MAX_SOLAR_GAIN, useSolarGain } from '../use-view.ts';
import { lackOf, type View } from '../view.ts';

const COLORS = '#1c1f5e #2b3f9e #3f72c4 #79b0de #c3e0f0 #6fbf87 #f6c15a #ec7f38 #cb3527 #7d1020'.split(' ');
const CATEGORIES = STRESS_CATEGORIES.map((label, index) => ({ label, color: COLORS[index] ?? '' }));
const NO_STRESS = STRESS_CATEGORIES.indexOf('No thermal stress');
const EXPOSURES = ['utci_sun_wind', 'utci_sun', 'utci_wind', 'utci_sheltered'] as const;

const stressIn =
  (name: MeasureName) =>
  ({ [name]: index }: Hour): Value =>
    index === null ? null : stressCategory(index);

export function ComfortTab({ view }: { view: View }): JSX.Element {
  const [sun, setSun] = useFlag('sunshine', view.place !== null);
  const [wind, setWind] = useFlag('breeze', true);
  const gain = useSolarGain();
  const name = sun ? (wind ? 'utci_sun_wind' : 'utci_sun') : wind ? 'utci_wind' : 'utci_sheltered';
  const lack = lackOf(view, name);
  const { system } = view;
  const [still, gale] = Object.values(UTCI_WIND).map((speed) => formatValue(UNITS.speed[system], speed));
  const edges = STRESS_EDGES.map((edge) =>
    formatNumber(shown(UNITS.temperature[system], edge), system === 'si' ? 0 : 1),
  );
  const stats = EXPOSURES.map((each) => {
    const percent = share(view.hours.map(stressIn(each)), NO_STRESS);
    const value = percent === null ? '–' : `${formatNumber(percent, 1)}%`;
    return { label: MEASURES[each].label, value, detail: 'of known hours have no thermal stress' };
  });
  return (
    <>
      <Card
        title="How it feels outdoors: the Universal Thermal Climate Index"
        caption={`Assumed, since these files hold no radiation: in shade, the mean radiant temperature is that of the air; in sun, it is ${formatValue(UNITS.warming[system], gain[0])} higher while the sun is up, whatever the cloud. Out of the wind means ${still}, and reported winds are held between ${still} and ${gale}, the range of the index.`}
      >
        <div class="controls">
          <Switch label="In the sun" value={sun} onChange={setSun} />
          <Switch label="In the wind" value={wind} onChange={setWind} />
          <QuantityField label="Solar gain" unit={UNITS.warming[system]} state={gain} limits={[0, MAX_SOLAR_GAIN]} />
        </div>
      </Card>
      {!lackOf(view, 'utci_sheltered') && <Stats stats={stats} />}
      <Chart
        title="UTCI by day and hour"
        figure={lack ?? heatMap(view, name)}
        caption={`${MEASURES[name].label}. Grey hours are missing.`}
      />
      {!lack && (
        <>
          <Chart
            title="Thermal stress by day and hour"
            figure={categoryMap(view, CATEGORIES, stressIn(name))}
            caption={`The categories meet at ${edges.join(', ')} ${UNITS.temperature[system].symbol}.`}
          />
          <Chart
            title="Thermal stress by month"
            height={380}
            figure={monthlyShares(view, CATEGORIES, stressIn(name))}
          />
        </>
      )}
    </>
  );
}
