import type { Layout } from 'plotly.js';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Field, MapData } from '../../server/api.ts';
import { Select } from '../components/controls.tsx';
import { type Figure, Plot } from '../components/plot.tsx';
import { useQueryState } from '../lib/location.ts';
import { plain } from '../lib/plotly.ts';
import { allRows, axisFor, extent, formatValue, rowsByValue } from './fields.ts';
import { type ChartProps, Frame, useMeasure } from './frame.tsx';

const GEO: Readonly<Record<MapData['atlas'], Partial<Layout['geo']>>> = {
  'es-provinces': { projection: { type: 'mercator' }, lonaxis: { range: [-13, 4.6] }, lataxis: { range: [34, 44] } },
  'us-states': { scope: 'usa' },
  'world-countries': { projection: { type: 'natural earth' } },
};

const HEAT = scaleOf(['#fdf6e3', '#fdd488', '#f99d4c', '#e75a2c', '#b7231f', '#6d0b1d']);
const UNKNOWN = scaleOf(['#dfe4e8', '#dfe4e8']);
const BORDER = { line: { color: '#94a1aa', width: 0.5 } };

/** Integers further apart than this are treated as codes, and the gaps between them are not filled. */
const MAX_STEPS = 300;

export function Regions({ chart, id }: ChartProps<MapData>): JSX.Element {
  const { region, selector, measures, atlas } = chart.fields;
  const [measure, measureMenu] = useMeasure(id, measures);
  const groups = useMemo(() => (selector ? rowsByValue(selector) : new Map([['', allRows(region)]])), [chart]);
  const steps = useMemo(() => withGapsFilled([...groups.keys()], selector), [groups]);
  const [wanted, setStep] = useQueryState(`${id}.at`, steps.at(-1));
  const step = steps.includes(wanted) ? wanted : (steps.at(-1) ?? '');
  const figure = useMemo(() => regions(chart, measure, groups.get(step) ?? []), [groups, measure, step]);
  const controls = (
    <>
      {measureMenu}
      {selector && (
        <div class="control">
          <Select
            label={selector.label}
            value={step}
            choices={steps.map((value) => ({ value, label: value }))}
            onChange={setStep}
          />
          <input
            type="range"
            aria-label={`Step through ${selector.label}`}
            aria-valuetext={step}
            max={steps.length - 1}
            value={steps.indexOf(step)}
            onInput={(event) => setStep(steps[event.currentTarget.valueAsNumber] ?? step)}
          />
        </div>
      )}
    </>
  );
  return (
    <Frame chart={chart} rows={region.values.length} controls={controls} credit={atlas.credit}>
      <div class="map">
        <Plot label={chart.title} height={520} maxAspect={0.85} {...figure} />
      </div>
    </Frame>
  );
}

function regions(chart: MapData, measure: Field<number>, rows: readonly number[]): Figure {
  const { region, atlas } = chart.fields;
  const absent = chart.zeroWhenAbsent?.includes(measure.name) ? 0 : null;
  const given = new Map(rows.map((row) => [region.values[row], measure.values[row] ?? null]));
  const all = atlas.regions.features.map(({ id, properties: { name } }) => {
    const value = given.get(String(id));
    return { id: String(id), name, value: value === undefined ? absent : value };
  });
  const trace = (some: typeof all, rest: object): Figure['data'][number] => ({
    type: 'choropleth',
    locations: some.map(({ id }) => id),
    z: some.map(({ value }) => value ?? 0),
    hovertext: some.map(({ name, value }) => `<b>${plain(name)}</b><br>${plain(measure.label)}: ${formatValue(value)}`),
    hoverinfo: 'text',
    marker: BORDER,
    ...{ geojson: atlas.regions, ...rest },
  });
  // The scale spans every step, so that a colour means the same in each.
  const [zmin, zmax] = extent([absent, ...measure.values.filter((_, row) => region.values[row] !== null)]);
  const { dtick } = axisFor(measure, absent === 0);
  const colorbar = {
    title: { text: plain(measure.label), side: 'right' },
    dtick,
    thickness: 12,
    len: 0.8,
    outlinewidth: 0,
  };
  const known = all.filter(({ value }) => value !== null);
  const unknown = all.filter(({ value }) => value === null);
  return {
    data: [
      trace(known, { zmin, zmax: zmax > zmin ? zmax : zmin + 1, colorscale: HEAT, colorbar }),
      trace(unknown, { colorscale: UNKNOWN, showscale: false }),
    ],
    layout: { geo: GEO[chart.atlas], margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: false },
  };
}

/** Fills gaps in a sequence, so that a year with no rows still gets a step. */
function withGapsFilled(steps: readonly string[], selector: Field | undefined): readonly string[] {
  const numbers = steps.map(Number);
  const [first, last] = extent(numbers);
  const isRun = numbers.every(Number.isSafeInteger) && numbers.some((number) => numbers.includes(number + 1));
  if (selector?.kind !== 'number' || !isRun || last - first > Math.min(MAX_STEPS, 2 * steps.length)) return steps;
  const known = new Map(steps.map((step) => [Number(step), step]));
  return Array.from({ length: last - first + 1 }, (_, index) => known.get(first + index) ?? String(first + index));
}

function scaleOf(colors: readonly string[]): [number, string][] {
  return colors.map((color, index) => [index / (colors.length - 1), color]);
}
