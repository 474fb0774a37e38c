import type { JSX } from 'preact';
import type { QuickChart, TablePage, TableRecord } from '../../server/api.ts';
import { Chart } from '../charts/chart.tsx';
import { Segmented, Select } from '../components/controls.tsx';
import { Loaded } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { useApi } from '../lib/http.ts';
import { setQuery, useLocation } from '../lib/location.ts';

const KINDS = [
  { value: 'bar', label: 'Bars' },
  { value: 'line', label: 'Lines' },
  { value: 'scatter', label: 'Points' },
] as const;

/** More numbered rows than this read better as a line than as bars. */
const MAX_NUMBERED_BARS = 30;

export function QuickChartView({ run, table }: { run: string; table: TableRecord }): JSX.Element {
  const page = useApi(api.page(run, table.name, { sort: undefined, descending: false, offset: 0, limit: 200 }));
  return <Loaded resource={page}>{(first) => <Chooser run={run} page={first} />}</Loaded>;
}

function Chooser({ run, page }: { run: string; page: TablePage }): JSX.Element {
  const { query } = useLocation();
  const all = page.columns.map(({ name }) => name);
  const numbers = page.columns.filter(({ numeric }) => numeric).map(({ name }) => name);
  const guess = guessChart(page);
  // An empty choice means none, and one that is absent or out of date means the guess.
  const chosen = (key: 'x' | 'y' | 'series', among: readonly string[]): string | undefined => {
    const name = query.get(key);
    return name === '' ? undefined : name !== null && among.includes(name) ? name : guess[key];
  };
  const kind = KINDS.find(({ value }) => value === query.get('kind'))?.value ?? guess.kind;
  const x = chosen('x', all) ?? guess.x;
  const y = chosen('y', numbers) ?? (kind === 'bar' ? undefined : numbers.at(-1));
  const series = kind === 'bar' ? undefined : chosen('series', all);
  const chart = useApi(api.quickChart(run, page.name, { kind, x, y, series }));
  const menu = (
    label: string,
    key: string,
    value: string | undefined,
    names: readonly string[],
    none?: string,
  ): JSX.Element => (
    <Select
      label={label}
      value={value ?? ''}
      choices={[...names.map((name) => ({ value: name, label: name })), ...(none ? [{ value: '', label: none }] : [])]}
      onChange={(name) => setQuery({ [key]: name })}
    />
  );
  return (
    <>
      <div class="controls">
        <Segmented label="Chart" value={kind} choices={KINDS} onChange={(next) => setQuery({ kind: next })} />
        {menu('X', 'x', x, all)}
        {menu('Y', 'y', y, numbers, kind === 'bar' ? 'Count of rows' : undefined)}
        {kind !== 'bar' && menu('Colour', 'series', series, all, 'None')}
      </div>
      <Loaded resource={chart}>{(data) => <Chart key={`${data.kind} ${data.title}`} chart={data} id="c" />}</Loaded>
    </>
  );
}

/** Time gives lines, names give bars, and other numbers give points. `page` has the table's first rows. */
function guessChart({ columns, rows, total }: TablePage): QuickChart {
  const time = columns.find(({ type }) => /^(DATE|TIMESTAMP[\w ]*)$/.test(type));
  const text = columns.find((column) => !column.numeric && column !== time);
  const [first] = columns;
  const numbers = columns.filter(({ numeric }) => numeric);
  const axis = time ?? (first?.numeric && numbers.length > 1 ? first : text) ?? first;
  const x = axis?.name ?? '';
  const y = numbers.find((column) => column !== axis)?.name;
  const values = rows.map((row) => row[columns.findIndex(({ name }) => name === x)]);
  if (y === undefined || axis === text) return { kind: 'bar', x, y };
  const series = new Set(values).size < values.length ? text?.name : undefined;
  const ascends = values.every((value, index) => index === 0 || Number(values[index - 1]) <= Number(value));
  if (!time && !ascends) return { kind: 'scatter', x, y, series };
  return { kind: time || series || total > MAX_NUMBERED_BARS ? 'line' : 'bar', x, y, series };
}
