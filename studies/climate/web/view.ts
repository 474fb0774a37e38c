import type { ColorBar } from 'plotly.js';
import type { Hour, Setting } from './hours.ts';
import { isBearing, MEASURES, type MeasureName } from './measures.ts';
import { extent, mean, meanAngle, type Value } from './science/statistics.ts';
import type { Selection } from './selection.ts';
import { type System, shown, UNITS, type Unit } from './units.ts';

/** All that a tab draws from. */
export interface View extends Setting {
  readonly selection: Selection;
  readonly year: number;
  readonly hours: readonly Hour[];
  readonly system: System;
  readonly colorRange: 'global' | 'local';
}

export const unitOf = ({ system }: View, name: MeasureName): Unit => UNITS[MEASURES[name].quantity][system];

export const axisTitle = (view: View, name: MeasureName): { text: string } => ({
  text: `${MEASURES[name].label} (${unitOf(view, name).symbol})`,
});

/** In the units shown. */
export function valuesOf(view: View, name: MeasureName, hours = view.hours): Value[] {
  const unit = unitOf(view, name);
  return hours.map((hour) => shown(unit, hour[name]));
}

export function meanOf(view: View, name: MeasureName, hours = view.hours): Value {
  return (isBearing(name) ? meanAngle : mean)(valuesOf(view, name, hours));
}

/** Why a chart of these measures cannot be drawn, if it cannot. */
export function lackOf({ hours, year, selection }: View, ...names: MeasureName[]): string | undefined {
  const absent = names.find((name) => hours.every((hour) => hour[name] === null));
  if (absent === undefined) return undefined;
  const subject = selection.chosen.length === 1 ? 'this station has' : 'these stations have';
  return `This needs ${MEASURES[absent].needs}, and ${subject} no hour with that in ${year}.`;
}

export interface Coloring {
  readonly min: number;
  readonly max: number;
  readonly colorscale: [number, string][];
  readonly colorbar: Partial<ColorBar>;
}

export const evenScale = (colors: readonly string[]): Coloring['colorscale'] =>
  colors.map((color, index) => [index / (colors.length - 1), color]);

export const colorBar = (text: string): Partial<ColorBar> => ({ title: { text }, thickness: 12, outlinewidth: 0 });

/** A local range is that of the selection's whole year, so that a filter does not change what a colour means. */
export function coloringOf(view: View, name: MeasureName): Coloring {
  const { range, colors } = MEASURES[name];
  const unit = unitOf(view, name);
  const local = view.colorRange === 'local' && !isBearing(name) ? extent(valuesOf(view, name)) : null;
  const [min, max] = local ?? [shown(unit, range[0]), shown(unit, range[1])];
  const compass = isBearing(name) && { tickvals: [0, 90, 180, 270, 360], ticktext: ['N', 'E', 'S', 'W', 'N'] };
  const colorbar = compass ? { ...colorBar(''), ...compass } : colorBar(unit.symbol);
  return { min, max, colorscale: evenScale(colors), colorbar };
}

/** The part of a marker that colours each point by a measure. */
export function markerColors(view: View, name: MeasureName, hours: readonly Hour[]): object {
  const { min, max, ...scale } = coloringOf(view, name);
  return { color: valuesOf(view, name, hours), cmin: min, cmax: max, ...scale };
}
