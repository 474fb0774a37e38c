import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunView, StageRecord } from '../../server/api.ts';
import { Segmented } from '../components/controls.tsx';
import { Card } from '../components/layout.tsx';
import { formatCompact, formatCount, formatSize, plural } from '../lib/format.ts';
import { useQueryState } from '../lib/location.ts';
import { stageColor } from './figures.ts';
import { type Detail, type GraphLayout, layOut } from './graph-layout.ts';
import { stageStatus } from './status.tsx';

export interface StagesProps {
  readonly run: RunView;
  /** A stage's id, or empty. */
  readonly selected: string;
  readonly onSelect: (stage: string) => void;
}

const DETAILS = [
  { value: 'compact', label: 'Compact' },
  { value: 'full', label: 'Full' },
] as const;

/** The page's maximum width, less its margins. */
const MAX_WIDTH = 1294;

export function StageGraph(props: StagesProps): JSX.Element {
  const { stages } = props.run;
  const shape = JSON.stringify(stages.map(({ id, reads }) => [id, reads]));
  const full = useMemo(() => layOut(stages, 'full'), [shape]);
  const [wanted, setDetail] = useQueryState('graph');
  const fits = full.width <= Math.min(window.innerWidth - 66, MAX_WIDTH);
  const detail = DETAILS.find(({ value }) => value === wanted)?.value ?? (fits ? 'full' : 'compact');
  const layout = useMemo(() => (detail === 'full' ? full : layOut(stages, detail)), [full, detail]);
  return (
    <Card
      title="Stage graph"
      actions={<Segmented label="Detail" value={detail} choices={DETAILS} onChange={setDetail} />}
      caption="Thick lines are shuffles, and dashed ones go to every task. Choose a stage to see its SQL and slowest tasks."
    >
      <Graph {...props} layout={layout} detail={detail} />
    </Card>
  );
}

function Graph({
  run,
  selected,
  onSelect,
  layout,
  detail,
}: StagesProps & { layout: GraphLayout; detail: Detail }): JSX.Element {
  const { width, height, inputs, stages, edges } = layout;
  return (
    <div class={`scroll graph ${detail}`}>
      <div style={{ width, height }}>
        <svg width={width} height={height} aria-hidden="true">
          {edges.map(({ path, mode, label }) => (
            <g key={path} class={mode}>
              <path d={path} />
              {label && <text {...label}>{mode}</text>}
            </g>
          ))}
        </svg>
        {[...inputs].map(([name, box]) => (
          <div key={name} class="node input" style={{ ...box }} title={name}>
            <strong class="clipped">{name.replace(/^[^(]*\/(?=[^*\s])/, '')}</strong>
            <span class="muted">{formatSize(run.inputs.find((input) => input.name === name)?.bytes ?? 0)}</span>
          </div>
        ))}
        {run.stages.map((stage, index) => {
          const [, table = stage.name, steps] = /^(.*?): (.*)$/s.exec(stage.name) ?? [];
          const status = stageStatus(run, stage);
          const tasks = `${formatCount(stage.tasksDone)}/${formatCount(stage.tasks)}`;
          return (
            <button
              key={stage.id}
              type="button"
              class={`node ${status}`}
              style={{ ...stages.get(stage.id), '--stage': stageColor(index) }}
              title={stage.name}
              aria-label={`Stage ${index + 1}, ${stage.name}: ${status}, ${tasks} tasks`}
              aria-pressed={stage.id === selected}
              onClick={() => onSelect(stage.id)}
            >
              <strong class="clipped">
                <span class="muted">{index + 1}</span> {table}
              </strong>
              <span class="muted clipped extra">{steps}</span>
              <span class="ends">
                <span class="clipped">{shortTasks(stage)}</span>
                <span class="extra">{status === 'succeeded' ? `${formatCompact(stage.rows)} rows` : status}</span>
              </span>
              <progress max={stage.tasks || 1} value={status === 'succeeded' ? stage.tasks || 1 : stage.tasksDone} />
            </button>
          );
        })}
      </div>
    </div>
  );
}

function shortTasks({ tasks, tasksDone }: StageRecord): string {
  if (tasksDone === tasks) return plural(tasks, 'task');
  return `${tasksDone}/${tasks}${tasks < 100 ? ' tasks' : ''}`;
}
