import type { StageRecord, TaskRecord } from '../protocol/record.ts';

/** The figures of a stage that follow from its finished tasks. */
export function stageTotals(
  taskRecords: readonly TaskRecord[],
): Pick<
  StageRecord,
  | 'tasksDone'
  | 'reused'
  | 'rows'
  | 'bytes'
  | 'bytesRead'
  | 'ms'
  | 'attempts'
  | 'peakMemoryBytes'
  | 'requests'
  | 'taskRecords'
> {
  const total = (of: (task: TaskRecord) => number): number => taskRecords.reduce((sum, task) => sum + of(task), 0);
  return {
    tasksDone: taskRecords.length,
    reused: total((task) => (task.reused ? 1 : 0)),
    rows: total((task) => task.rows),
    bytes: total((task) => task.bytes),
    bytesRead: total((task) => task.bytesRead),
    ms: total((task) => task.ms),
    attempts: total((task) => task.attempts),
    peakMemoryBytes: taskRecords.reduce((most, task) => Math.max(most, task.peakMemoryBytes), 0),
    requests: { reads: total((task) => task.requests.reads), writes: total((task) => task.requests.writes) },
    taskRecords,
  };
}
