import { type Choice, Select, setQuery } from 'pintail/web';
import type { JSX } from 'preact';
import type { Hour } from '../hours.ts';
import { isBearing, MEASURE_NAMES, MEASURES, type MeasureName } from '../measures.ts';
import { type State, useChoice, useNumber, wholeFrom } from '../query-state.ts';
import { isDuring, MONTHS, spans } from '../science/calendar.ts';
import { extent } from '../science/statistics.ts';
import { unitOf, type View } from '../view.ts';
import { MeasureSelect, QuantityField } from './fields.tsx';

export const NO_MATCH = 'No hour passes the filter.';

export interface Filter {
  readonly controls: JSX.Element;
  /** Null for an hour that lacks the measure by which it would be judged. */
  readonly passes: (hour: Hour) => boolean | null;
  /** What the filter needs to be known. */
  readonly measures: readonly MeasureName[];
}

const MONTH_CHOICES = MONTHS.map((label, index) => ({ value: String(index + 1), label }));

const hourChoices = (minute: string): Choice[] =>
  Array.from({ length: 24 }, (_, hour) => ({
    value: String(hour),
    label: `${String(hour).padStart(2, '0')}:${minute}`,
  }));

/** Months and hours, kept in the address under names that begin with `key`. */
export function usePeriodFilter(key: string): Filter {
  const [firstMonth, lastMonth, firstHour, lastHour] = [
    useNumber(`${key}.month1`, 1, wholeFrom(1, 12)),
    useNumber(`${key}.month2`, 12, wholeFrom(1, 12)),
    useNumber(`${key}.hour1`, 0, wholeFrom(0, 23)),
    useNumber(`${key}.hour2`, 23, wholeFrom(0, 23)),
  ];
  const select = (label: string, [value, set]: State<number>, choices: Choice[]): JSX.Element => (
    <Select label={label} value={String(value)} choices={choices} onChange={(text) => set(Number(text))} />
  );
  const period = { months: [firstMonth[0], lastMonth[0]], hours: [firstHour[0], lastHour[0]] } as const;
  return {
    passes: (hour) => isDuring(period, hour),
    measures: [],
    controls: (
      <div class="controls">
        {select('First month', firstMonth, MONTH_CHOICES)}
        {select('Last month', lastMonth, MONTH_CHOICES)}
        {select('First hour', firstHour, hourChoices('00'))}
        {select('Last hour', lastHour, hourChoices('59'))}
      </div>
    ),
  };
}

/** A period, and limits on one measure. */
export function useFilter(key: string, view: View): Filter {
  const period = usePeriodFilter(key);
  const [by] = useChoice(`${key}.by`, ['none', ...MEASURE_NAMES], 'none');
  const name = by === 'none' ? undefined : by;
  const [least, most] = name ? (extent(view.hours.map((hour) => hour[name])) ?? MEASURES[name].range) : [0, 0];
  const min = useNumber(`${key}.min`, Math.floor(least));
  const max = useNumber(`${key}.max`, Math.ceil(most));
  const setBy = (next: typeof by): void =>
    setQuery({ [`${key}.by`]: next === 'none' ? null : next, [`${key}.min`]: null, [`${key}.max`]: null });
  const isWithin = (hour: Hour): boolean | null => {
    if (!name) return true;
    const value = hour[name];
    if (value === null) return null;
    return (isBearing(name) || min[0] <= max[0]) && spans([min[0], max[0]], value);
  };
  return {
    passes: (hour) => (isWithin(hour) === null ? null : isWithin(hour) && period.passes(hour)),
    measures: name ? [name] : [],
    controls: (
      <div class="controls">
        {period.controls}
        <div class="controls">
          <MeasureSelect label="Filter by" state={[by, setBy]} other={{ value: 'none', label: 'Nothing' }} />
          {name && <QuantityField label="From" unit={unitOf(view, name)} state={min} />}
          {name && <QuantityField label="To" unit={unitOf(view, name)} state={max} />}
        </div>
      </div>
    ),
  };
}
