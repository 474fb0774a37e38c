import type { JSX } from 'preact';
import { Card, FiguresHead } from '../components/layout.tsx';
import { formatCount, formatDuration, formatSize } from '../lib/format.ts';
import { figuresOf, stageColor } from './figures.ts';
import type { StagesProps } from './graph.tsx';
import { StatusBadge, stageStatus } from './status.tsx';

const HEADINGS = [
  'Tasks',
  'Retries',
  'Read',
  'Rows out',
  'Estimated',
  'Bytes out',
  'Shuffle',
  'Spill',
  'Min',
  'Median',
  'Max',
];

export function StageTable({ run, selected, onSelect }: StagesProps): JSX.Element {
  return (
    <Card
      title="Stages"
      caption="Estimated is the rows that the planner expected. Min, median and max are of task time. Shuffle is the output that later stages read."
    >
      <div class="scroll">
        <table aria-label="Stages">
          <FiguresHead name="Stage" figures={HEADINGS} />
          <tbody>
            {run.stages.map((stage, index) => {
              const { retries, bytesRead, bytesShuffled, bytesSpilled, ms } = figuresOf(stage);
              const status = stageStatus(run, stage);
              const cells = [
                `${status === 'succeeded' ? '' : `${formatCount(stage.tasksDone)} of `}${formatCount(stage.tasks)}`,
                retries > 0 && formatCount(retries),
                ms && formatSize(bytesRead),
                stage.tasksDone > 0 && formatCount(stage.rows),
                stage.estimatedRows !== undefined && formatCount(stage.estimatedRows),
                ...[stage.bytes, bytesShuffled, bytesSpilled].map((bytes) => bytes > 0 && formatSize(bytes)),
                ...(['min', 'median', 'max'] as const).map((which) => ms && formatDuration(ms[which])),
              ];
              return (
                <tr key={stage.id} class={stage.id === selected ? 'selected' : undefined}>
                  <td class="wrap">
                    <button type="button" class="link" onClick={() => onSelect(stage.id)}>
                      <span class="swatch" style={{ background: stageColor(index) }} /> {index + 1}. {stage.name}
                    </button>{' '}
                    {status !== 'succeeded' && <StatusBadge status={status} />}
                    {stage.reused ? <span class="badge succeeded">{formatCount(stage.reused)} reused</span> : null}
                    {stage.fallback && (
                      <span class="badge interrupted" title={stage.fallback}>
                        one task
                      </span>
                    )}
                    {stage.skew && (
                      <span class="badge interrupted" title={stage.skew}>
                        skewed
                      </span>
                    )}
                  </td>
                  {cells.map((cell, at) => (
                    <td key={HEADINGS[at]} class="number">
                      {cell || <span class="null">–</span>}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </Card>
  );
}
