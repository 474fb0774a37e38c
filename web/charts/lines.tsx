import type { JSX } from 'preact';
import { useId, useMemo } from 'preact/hooks';
import type { Field, LineData } from '../../server/api.ts';
import { type Figure, Plot } from '../components/plot.tsx';
import { Empty } from '../components/states.tsx';
import { useQueryState } from '../lib/location.ts';
import { plain } from '../lib/plotly.ts';
import { COLORS, SERIES_COLORS } from '../lib/theme.ts';
import { allRows, axisFor, comparer, pick, rowsByValue } from './fields.ts';
import { type ChartProps, Frame, useMeasure } from './frame.tsx';

const SHOWN_AT_FIRST = 6;
const MAX_POINTS_MARKED = 62;

type Groups = ReadonlyMap<string, readonly number[]>;

export function Lines({ chart, id }: ChartProps<LineData>): JSX.Element {
  const { x, series, measures } = chart.fields;
  const [measure, measureMenu] = useMeasure(id, measures);
  const groups: Groups = useMemo(() => (series ? rowsByValue(series) : new Map([['', allRows(x)]])), [series, x]);
  const [stored, store] = useQueryState(`${id}.series`);
  const chosen = useMemo(
    () => parseList(stored)?.filter((name) => groups.has(name)) ?? firstChoice(groups, chart.selected),
    [stored, groups],
  );
  const choose = (names: readonly string[]): void => store(JSON.stringify(names));
  const figure = useMemo(() => lines(x, measure, groups, chosen), [x, measure, groups, chosen]);

  const others = [...groups.keys()].filter((name) => !chosen.includes(name));
  const controls = (
    <>
      {measureMenu}
      {series && <Adder label={series.label} names={others} onAdd={(name) => choose([...chosen, name])} />}
    </>
  );
  return (
    <Frame chart={chart} rows={x.values.length} controls={controls}>
      {series && (
        <div class="row">
          {chosen.map((name, index) => (
            <button
              key={name}
              type="button"
              class="chip"
              aria-label={`Remove ${name}`}
              onClick={() => choose(chosen.filter((other) => other !== name))}
            >
              <span class="swatch" style={{ background: colorAt(index) }} />
              <span class="clipped">{name}</span> ×
            </button>
          ))}
        </div>
      )}
      {chosen.length > 0 ? <Plot label={chart.title} height={400} {...figure} /> : <Empty title="Add a line above" />}
    </Frame>
  );
}

/** Picks from a long list by typing. In a menu, each arrow key or letter would add a line. */
function Adder(props: { label: string; names: readonly string[]; onAdd: (name: string) => void }): JSX.Element {
  const { label, names, onAdd } = props;
  const list = useId();
  const add = (input: HTMLInputElement): void => {
    const typed = input.value.trim().toLowerCase();
    const fitting = names.filter((name) => typed && name.toLowerCase().startsWith(typed));
    const name = fitting.find((each) => each === input.value) ?? fitting[0];
    if (name === undefined) return;
    input.value = '';
    onAdd(name);
  };
  return (
    <div class="control">
      <label for={`${list}-input`}>{label}</label>
      <input id={`${list}-input`} list={list} placeholder="Add…" onChange={(event) => add(event.currentTarget)} />
      <datalist id={list}>
        {names.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </div>
  );
}

function lines(x: Field, measure: Field<number>, groups: Groups, chosen: readonly string[]): Figure {
  const compare = comparer(x);
  const data = chosen.map((name, index): Figure['data'][number] => {
    const rows = [...(groups.get(name) ?? [])];
    // Text, such as the names of months, is already in the order that the table gave it.
    if (x.kind !== 'text') rows.sort((a, b) => compare(x.values[a] ?? null, x.values[b] ?? null));
    return {
      type: 'scatter',
      mode: rows.length <= MAX_POINTS_MARKED ? 'lines+markers' : 'lines',
      name: plain(name || measure.label),
      x: pick(x, rows),
      y: pick(measure, rows),
      line: { color: colorAt(index), width: rows.length > 1000 ? 1 : 2 },
      marker: { size: 5 },
    };
  });
  const hoverlabel = { bgcolor: '#fff', bordercolor: COLORS.line, font: { color: COLORS.text }, namelength: 40 };
  const yaxis = { ...axisFor(measure), hoverformat: ',.6~r', separatethousands: true };
  return { data, layout: { xaxis: axisFor(x), yaxis, showlegend: false, hovermode: 'x unified', hoverlabel } };
}

function firstChoice(groups: Groups, selected: readonly string[] = []): string[] {
  const present = selected.filter((name) => groups.has(name));
  if (present.length > 0) return present;
  const longestFirst = [...groups].sort(([, a], [, b]) => b.length - a.length);
  return longestFirst.slice(0, SHOWN_AT_FIRST).map(([name]) => name);
}

function parseList(json: string): string[] | undefined {
  try {
    return (JSON.parse(json) as unknown[]).map(String);
  } catch {
    return undefined;
  }
}

function colorAt(index: number): string | undefined {
  return SERIES_COLORS[index % SERIES_COLORS.length];
}
