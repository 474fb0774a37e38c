import type { Value } from './science/statistics.ts';

export type System = 'si' | 'us';

/** Shown values are `held × scale + offset`. Values are held in the SI unit of their quantity. */
export interface Unit {
  readonly symbol: string;
  readonly digits: number;
  readonly scale: number;
  readonly offset: number;
}

const unit = (symbol: string, digits: number, scale = 1, offset = 0): Unit => ({ symbol, digits, scale, offset });

export const UNITS = {
  temperature: { si: unit('°C', 1), us: unit('°F', 1, 1.8, 32) },
  warming: { si: unit('°C', 1), us: unit('°F', 1, 1.8) },
  degreeDays: { si: unit('°C·day', 0), us: unit('°F·day', 0, 1.8) },
  percent: { si: unit('%', 0), us: unit('%', 0) },
  angle: { si: unit('°', 0), us: unit('°', 0) },
  speed: { si: unit('m/s', 1), us: unit('mph', 1, 3600 / 1609.344) },
  distance: { si: unit('km', 1), us: unit('mi', 1, 1 / 1.609344) },
  height: { si: unit('m', 0), us: unit('ft', 0, 1 / 0.3048) },
  pressure: { si: unit('hPa', 1), us: unit('inHg', 2, 1 / 33.8639) },
  rain: { si: unit('mm', 1), us: unit('in', 2, 1 / 25.4) },
  moisture: { si: unit('g/kg', 1), us: unit('gr/lb', 0, 7) },
  // The US scale starts from dry air at 0 °F, not at 0 °C.
  enthalpy: { si: unit('kJ/kg', 1), us: unit('Btu/lb', 1, 1 / 2.326, 0.24 * 32) },
} as const satisfies Record<string, Record<System, Unit>>;

export type Quantity = keyof typeof UNITS;

export function shown(unit: Unit, held: number): number;
export function shown(unit: Unit, held: Value): Value;
export function shown({ scale, offset }: Unit, held: Value): Value {
  return held === null ? null : held * scale + offset;
}

/** Rounded, so that 75.2 °F is exactly 24 °C when a limit is compared with a reading. */
export const held = ({ scale, offset }: Unit, value: number): number => Number(((value - offset) / scale).toFixed(9));

export function formatNumber(value: Value, digits: number): string {
  if (value === null) return '–';
  const rounded = Number(value.toFixed(digits)) || 0;
  return rounded.toLocaleString('en-US', { minimumFractionDigits: digits }).replace('-', '−');
}

const suffixOf = ({ symbol }: Unit): string => (symbol === '°' || symbol === '%' ? symbol : ` ${symbol}`);

export function formatValue(unit: Unit, value: Value): string {
  return formatNumber(shown(unit, value), unit.digits) + (value === null ? '' : suffixOf(unit));
}

/** For a hover template of Plotly's: `field` is `y`, `z`, `marker.color` or the like. */
export const hovered = (unit: Unit, field: string): string => `%{${field}:,.${unit.digits}f}${suffixOf(unit)}`;
