import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunView } from '../../shared/ui/api.ts';
import { formatCompact, formatCount, formatSize } from '../lib/format.ts';
import { stageColor } from './figures.ts';
import { layOut } from './graph-layout.ts';
import { stageStatus } from './status.tsx';

export interface StagesProps {
  readonly run: RunView;
  /** A stage's id, or empty. */
  readonly selected: string;
  readonly onSelect: (stage: string) => void;
}

export function StageGraph({ run, selected, onSelect }: StagesProps): JSX.Element {
  const shape = JSON.stringify(run.stages.map(({ id, reads }) => [id, reads]));
  const { width, height, inputs, stages, edges } = useMemo(() => layOut(run.stages), [shape]);
  return (
    <div class="scroll graph">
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
            <strong class="clipped">{name}</strong>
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
              <span class="muted clipped">{steps}</span>
              <span class="ends">
                <span>{tasks} tasks</span>
                <span>{status === 'succeeded' ? `${formatCompact(stage.rows)} rows` : status}</span>
              </span>
              <progress max={stage.tasks || 1} value={status === 'succeeded' ? stage.tasks || 1 : stage.tasksDone} />
            </button>
          );
        })}
      </div>
    </div>
  );
}
