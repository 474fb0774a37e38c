import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunView, StageRecord, TaskRecord } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { type Figure, Plot } from '../components/plot.tsx';
import { Empty } from '../components/states.tsx';
import { formatCount, formatDuration, formatSize, plural } from '../lib/format.ts';
import { plain } from '../lib/plotly.ts';
import { COLORS } from '../lib/theme.ts';
import { figuresOf, stageColor, sum, tasksRun } from './figures.ts';
import type { StagesProps } from './graph.tsx';

const MAX_BARS = 3000;
/** Thinning could leave a stage this small with no bar at all. */
const FEW_TASKS = 20;

interface Bar {
  readonly task: TaskRecord;
  readonly stage: StageRecord;
  readonly index: number;
  readonly straggler: boolean;
  /** Since the run started. */
  readonly startMs: number;
  lane: number;
}

export function Timeline({ run, selected, onSelect }: StagesProps): JSX.Element {
  const done = sum(run.stages, (stage) => tasksRun(stage).length);
  const bars = useMemo(() => barsOf(run), [done, run.status]);
  const figure = useMemo(() => timeline(run, bars, selected), [bars, selected]);
  const lanes = bars.reduce((most, { lane }) => Math.max(most, lane + 1), 0);
  const thinned = bars.length < done ? ` Showing ${formatCount(bars.length)} of ${formatCount(done)} tasks.` : '';
  const caption = `Each bar is a task's successful attempt, in its stage's colour. A straggler took over twice its stage's median time. Drag to zoom.${thinned}`;
  return (
    <Card title="Task timeline" caption={done > 0 && caption}>
      {done > 0 ? (
        <Plot
          label="Task timeline"
          height={Math.min(100 + 28 * lanes, 480)}
          onClick={({ points }) => onSelect(String(points[0]?.customdata))}
          {...figure}
        />
      ) : (
        <Empty title={run.saved && run.status === 'succeeded' ? 'Every task was reused' : 'No task has finished'} />
      )}
    </Card>
  );
}

function barsOf({ stages, startedAt }: RunView): Bar[] {
  const all = stages.flatMap((stage, index) => {
    const { stragglers } = figuresOf(stage);
    return tasksRun(stage).map((task) => {
      const startMs = Date.parse(task.startedAt) - Date.parse(startedAt);
      return { task, stage, index, straggler: stragglers.has(task), startMs, lane: 0 };
    });
  });
  const busyUntil: number[] = [];
  for (const bar of all.sort((a, b) => a.startMs - b.startMs)) {
    const free = busyUntil.findIndex((end) => end <= bar.startMs + 1);
    bar.lane = free < 0 ? busyUntil.length : free;
    busyUntil[bar.lane] = bar.startMs + bar.task.ms;
  }
  const every = Math.ceil(all.length / MAX_BARS);
  const matters = ({ task, stage, straggler }: Bar): boolean =>
    straggler || task.attempts > 1 || stage.tasks <= FEW_TASKS;
  return all.filter((bar, at) => at % every === 0 || matters(bar));
}

function timeline(run: RunView, bars: readonly Bar[], selected: string): Figure {
  const common = (some: readonly Bar[]): object => ({
    y: some.map(({ lane }) => lane + 1),
    customdata: some.map(({ stage }) => stage.id),
    hovertext: some.map(describe),
    hoverinfo: 'text',
  });
  const flags = (name: string, some: readonly Bar[], along: number, marker: object): Figure['data'][number] => ({
    type: 'scatter',
    mode: 'markers',
    name: `${name} (${formatCount(some.length)})`,
    x: some.map(({ startMs, task }) => (startMs + along * task.ms) / 1000),
    marker: { size: 12, line: { color: '#fff', width: 1.5 }, ...marker },
    ...common(some),
  });
  const tasks: Figure['data'][number] = {
    type: 'bar',
    orientation: 'h',
    showlegend: false,
    x: bars.map(({ task }) => task.ms / 1000),
    marker: {
      color: bars.map(({ index }) => stageColor(index)),
      opacity: bars.map(({ stage }) => (selected === '' || stage.id === selected ? 1 : 0.2)),
      line: { color: '#fff', width: bars.length < 500 ? 0.5 : 0 },
    },
    ...{ base: bars.map(({ startMs }) => startMs / 1000), ...common(bars) },
  };
  return {
    data: [
      tasks,
      flags(
        'Retried',
        bars.filter(({ task }) => task.attempts > 1),
        0,
        { symbol: 'x', color: COLORS.danger },
      ),
      flags(
        'Straggler',
        bars.filter(({ straggler }) => straggler),
        1,
        { symbol: 'diamond', color: COLORS.text },
      ),
    ],
    layout: {
      barmode: 'overlay',
      bargap: 0.2,
      hovermode: 'closest',
      showlegend: true,
      uirevision: run.id,
      xaxis: { title: { text: 'Time since the run started (s)' }, rangemode: 'tozero' },
      yaxis: {
        title: { text: 'Tasks' },
        autorange: 'reversed',
        tickformat: 'd',
        showticklabels: false,
        showgrid: false,
        zeroline: false,
        fixedrange: true,
      },
    },
  };
}

function describe({ task, stage, index }: Bar): string {
  const attempt = task.attempts > 1 ? `, on attempt ${task.attempts}` : '';
  return [
    `<b>Stage ${index + 1}, task ${plain(task.id)}</b>`,
    plain(stage.name.slice(0, 70)),
    `${formatDuration(task.ms)}${attempt}`,
    `read ${formatSize(task.bytesRead)}, wrote ${plural(task.rows, 'row')}`,
  ].join('<br>');
}
