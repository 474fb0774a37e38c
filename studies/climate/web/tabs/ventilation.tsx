import { Card, formatCount, Stats, Switch } from 'pintail/web';
import type { JSX } from 'preact';
import { Chart } from '../components/chart.tsx';
import { QuantityField } from '../components/fields.tsx';
import { usePeriodFilter } from '../components/filter.tsx';
import { categoryMap } from '../figures/heat-map.ts';
import { monthlyShares } from '../figures/monthly.ts';
import type { Hour } from '../hours.ts';
import { useFlag, useNumber } from '../query-state.ts';
import { present, share, type Value } from '../science/statistics.ts';
import { DEFAULT_LIMITS, VERDICTS, ventilationVerdict } from '../science/ventilation.ts';
import { formatNumber } from '../units.ts';
import { lackOf, unitOf, type View } from '../view.ts';

const DEFAULT_DEW_POINT = 16;

const CATEGORIES = {
  suitable: { label: 'Suitable', color: '#2f9e6b' },
  cold: { label: 'Too cold', color: '#bfddf7' },
  hot: { label: 'Too hot', color: '#f8c9a8' },
  humid: { label: 'Too humid', color: '#b9a7dc' },
} as const;

export function VentilationTab({ view }: { view: View }): JSX.Element {
  const [min, max] = [useNumber('vent.min', DEFAULT_LIMITS.min), useNumber('vent.max', DEFAULT_LIMITS.max)];
  const [isLimited, setLimited] = useFlag('vent.limit');
  const dewPoint = useNumber('vent.dew', DEFAULT_DEW_POINT);
  const period = usePeriodFilter('vent');
  const limits = { min: min[0], max: max[0], maxDewPoint: isLimited ? dewPoint[0] : undefined };
  const categoryOf = (hour: Hour): Value => {
    const verdict = period.passes(hour) ? ventilationVerdict(hour.dry_bulb, hour.dew_point, limits) : null;
    return verdict && VERDICTS.indexOf(verdict);
  };
  const categories = VERDICTS.filter((verdict) => isLimited || verdict !== 'humid').map((each) => CATEGORIES[each]);
  const known = present(view.hours.map(categoryOf));
  const lack =
    lackOf(view, 'dry_bulb') ??
    (isLimited ? lackOf(view, 'dew_point') : undefined) ??
    (limits.min > limits.max ? 'The lowest temperature is above the highest.' : undefined) ??
    (known.length === 0 ? 'No hour of this period is known.' : undefined);
  const stats = categories.map(({ label }, category) => ({
    label,
    value: `${formatNumber(share(known, category), 1)}%`,
    detail: `${formatCount(known.filter((other) => other === category).length)} of ${formatCount(known.length)} known hours`,
  }));
  const unit = unitOf(view, 'dry_bulb');
  return (
    <>
      <Card title="When outside air is fit to let in">
        <div class="controls">
          <QuantityField label="Lowest" unit={unit} state={min} />
          <QuantityField label="Highest" unit={unit} state={max} />
          <Switch label="Limit the dew point" value={isLimited} onChange={setLimited} />
          {isLimited && <QuantityField label="Highest dew point" unit={unit} state={dewPoint} />}
        </div>
        {period.controls}
      </Card>
      {!lack && <Stats stats={stats} />}
      <Chart
        title="Ventilation by day and hour"
        figure={lack ?? categoryMap(view, categories, categoryOf)}
        caption="Grey hours are missing, or outside the period."
      />
      {!lack && (
        <Chart
          title="Ventilation by month"
          figure={monthlyShares(view, categories, categoryOf)}
          caption="Missing hours do not count, for or against."
        />
      )}
    </>
  );
}
