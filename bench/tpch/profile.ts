/** Where a run's time went, from its record and the clock of the process around it. */
import { formatBytes } from '../../shared/bytes.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import type { Timing } from '../process.ts';

/** Stages overlap, so `wall` adds up to more than the whole. A gap is time in which no stage was under way. */
export function profile(record: RunRecord, timing: Timing): string[][] {
  const sinceStart = (time: string): number => Date.parse(time) - timing.startedAt;
  const rows = [['from ms', 'wall ms', 'task ms', 'tasks', 'rows out', 'read', 'written', 'step']];
  let reached = 0;
  const advance = (until: number, step: string): void => {
    if (until > reached) rows.push([reached.toFixed(0), (until - reached).toFixed(0), '', '', '', '', '', step]);
    reached = Math.max(reached, until);
  };

  const stages = record.stages
    .filter((stage) => stage.taskRecords.length > 0)
    .map((stage) => ({
      stage,
      start: Math.min(...stage.taskRecords.map((task) => sinceStart(task.startedAt))),
      end: Math.max(...stage.taskRecords.map((task) => sinceStart(task.startedAt) + task.ms)),
    }))
    .sort((a, b) => a.start - b.start);

  advance(sinceStart(record.startedAt), '(process start)');
  for (const [index, { stage, start, end }] of stages.entries()) {
    advance(start, index === 0 ? '(planning)' : '(gap)');
    rows.push([
      ...[start, end - start, stage.ms, stage.tasks].map((figure) => figure.toFixed(0)),
      stage.rows.toLocaleString('en-US'),
      formatBytes(stage.bytesRead),
      formatBytes(stage.bytes),
      `${stage.name} → ${stage.exchange}`,
    ]);
    reached = Math.max(reached, end);
  }
  if (record.endedAt) advance(sinceStart(record.endedAt), '(publishing)');
  advance(timing.seconds * 1000, '(clean-up and exit)');
  return rows;
}
