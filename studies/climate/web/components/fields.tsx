import { type Choice, NumberField, Select } from 'pintail/web';
import type { JSX } from 'preact';
import { MEASURE_NAMES, MEASURES, type MeasureName } from '../measures.ts';
import type { State } from '../query-state.ts';
import { held, shown, type Unit } from '../units.ts';

interface QuantityProps {
  readonly label: string;
  readonly unit: Unit;
  /** In SI, as are the limits, so that a change of units keeps the meaning. */
  readonly state: State<number>;
  readonly limits?: readonly [min: number, max: number];
}

export function QuantityField({ label, unit, state: [value, set], limits }: QuantityProps): JSX.Element {
  const [min, max] = limits?.map((limit) => shown(unit, limit)) ?? [];
  return (
    <NumberField
      label={`${label} (${unit.symbol})`}
      {...{ min, max, value: Number(shown(unit, value).toFixed(unit.digits + 1)) }}
      onChange={(entered) => set(held(unit, entered))}
    />
  );
}

interface MeasureProps<Other extends string> {
  readonly label: string;
  readonly state: State<MeasureName | Other>;
  /** A choice that is no measure, shown first. */
  readonly other?: Choice<Other>;
}

export function MeasureSelect<Other extends string = never>(props: MeasureProps<Other>): JSX.Element {
  const { label, state, other } = props;
  const choices = [
    ...(other ? [other] : []),
    ...MEASURE_NAMES.map((value) => ({ value, label: MEASURES[value].label })),
  ];
  return <Select label={label} value={state[0]} choices={choices} onChange={state[1]} />;
}
