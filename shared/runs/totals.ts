import type { StageRecord, TaskRecord } from './record.ts';

/** The figures of a stage that follow from its finished tasks. */
export function stageTotals(
  taskRecords: readonly TaskRecord[],
): Pick<StageRecord, 'tasksDone' | 'rows' | 'bytes' | 'taskRecords'> {
  const total = (of: (task: TaskRecord) => number): number => taskRecords.reduce((sum, task) => sum + of(task), 0);
  return {
    tasksDone: taskRecords.length,
    rows: total((task) => task.rows),
    bytes: total((task) => task.bytes),
    taskRecords,
  };
}
