import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { duckdb, formatDialect } from 'sql-formatter';
import type { ReadRecord, RunView, StageRecord } from '../../server/api.ts';
import { Card, FiguresHead } from '../components/layout.tsx';
import { Notice } from '../components/states.tsx';
import { formatCount, formatDuration, formatSize, plural } from '../lib/format.ts';
import { figuresOf, tasksRun } from './figures.ts';

const SLOWEST_SHOWN = 8;
const MAX_FORMATTED_LENGTH = 50_000;

export function StageDetails(props: { run: RunView; stage: StageRecord; onClose: () => void }): JSX.Element {
  const { run, stage, onClose } = props;
  const sql = useMemo(() => indented(stage.sql), [stage.sql]);
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => void element.current?.scrollIntoView({ block: 'nearest' }), []);
  const numberOf = (id: string): number => run.stages.findIndex((other) => other.id === id) + 1;
  const source = ({ name, input, stages, mode }: ReadRecord): string =>
    `${input === null ? `stage ${stages.map(numberOf).join(', ')}` : `input ${input}`} as ${name} (${mode})`;
  const { requests } = figuresOf(stage);
  const facts = [
    ['Runs on', plural(stage.tasks, stage.role)],
    ['Reads', stage.reads.map(source).join('; ') || 'nothing'],
    ['Output', stage.exchange],
    ...(stage.estimatedRows === undefined ? [] : [['Estimate', plural(stage.estimatedRows, 'row')]]),
    ['Requests', `${plural(requests.reads, 'read')}, ${plural(requests.writes, 'write')}`],
  ];
  const close = (
    <button type="button" onClick={onClose}>
      Close
    </button>
  );
  return (
    <div ref={element}>
      <Card title={`Stage ${numberOf(stage.id)} · ${stage.name}`} actions={close}>
        {stage.fallback && <Notice tone="warning">This stage has to run as one task: {stage.fallback}</Notice>}
        {stage.skew && <Notice tone="warning">Its output is skewed: {stage.skew}</Notice>}
        <div class="columns">
          <pre>{sql}</pre>
          <div class="stack">
            <dl class="facts">
              {facts.map(([term, text]) => (
                <div key={term}>
                  <dt>{term}</dt>
                  <dd>{text}</dd>
                </div>
              ))}
            </dl>
            {tasksRun(stage).length > 0 && <SlowestTasks stage={stage} />}
          </div>
        </div>
      </Card>
    </div>
  );
}

function SlowestTasks({ stage }: { stage: StageRecord }): JSX.Element {
  const { stragglers } = figuresOf(stage);
  return (
    <div class="scroll">
      <table aria-label="Slowest tasks">
        <FiguresHead name="Slowest tasks" figures={['Time', 'Attempts', 'Read', 'Rows out', 'Peak memory']} />
        <tbody>
          {tasksRun(stage)
            .toSorted((a, b) => b.ms - a.ms)
            .slice(0, SLOWEST_SHOWN)
            .map((task) => (
              <tr key={task.id}>
                <td>
                  {task.id} {stragglers.has(task) && <span class="badge interrupted">straggler</span>}
                </td>
                <td class="number">{formatDuration(task.ms)}</td>
                <td class="number">{task.attempts}</td>
                <td class="number">{formatSize(task.bytesRead)}</td>
                <td class="number">{formatCount(task.rows)}</td>
                <td class="number">{formatSize(task.peakMemoryBytes)}</td>
              </tr>
            ))}
        </tbody>
      </table>
    </div>
  );
}

/** The planner writes a stage on one line. What the formatter does not know is shown as it is. */
function indented(sql: string): string {
  try {
    return sql.length > MAX_FORMATTED_LENGTH ? sql : formatDialect(sql, { dialect: duckdb, expressionWidth: 70 });
  } catch {
    return sql;
  }
}
