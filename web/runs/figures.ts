import type { StageRecord, TaskRecord } from '../../server/api.ts';
import { extent } from '../charts/fields.ts';
import { SERIES_COLORS } from '../lib/theme.ts';

/** Among a few short tasks, one that takes twice as long means nothing. */
const STRAGGLER = { timesMedian: 2, minExtraMs: 500, minTasks: 3 };

export interface StageFigures {
  readonly bytesRead: number;
  /** What it handed to later stages. A table of results is not shuffled. */
  readonly bytesShuffled: number;
  readonly bytesSpilled: number;
  readonly retries: number;
  readonly requests: { readonly reads: number; readonly writes: number };
  readonly ms: { readonly min: number; readonly median: number; readonly max: number } | undefined;
  readonly stragglers: ReadonlySet<TaskRecord>;
}

/** Those that did not come from the cache. */
export function tasksRun({ taskRecords }: StageRecord): TaskRecord[] {
  return taskRecords.filter(({ reused }) => !reused);
}

export function figuresOf(stage: StageRecord): StageFigures {
  const { exchange, bytes } = stage;
  const tasks = tasksRun(stage);
  const times = tasks.map(({ ms }) => ms).sort((a, b) => a - b);
  const median = ((times[(times.length - 1) >> 1] ?? 0) + (times[times.length >> 1] ?? 0)) / 2;
  const [min, max] = extent(times);
  const slow = Math.max(median * STRAGGLER.timesMedian, median + STRAGGLER.minExtraMs);
  return {
    bytesRead: sum(tasks, (task) => task.bytesRead),
    bytesShuffled: exchange.startsWith('result ') ? 0 : bytes,
    bytesSpilled: sum(tasks, (task) => task.spilledBytes),
    retries: sum(tasks, (task) => task.attempts - 1),
    requests: { reads: sum(tasks, (task) => task.requests.reads), writes: sum(tasks, (task) => task.requests.writes) },
    ms: tasks.length > 0 ? { min, median, max } : undefined,
    stragglers: new Set(tasks.length >= STRAGGLER.minTasks ? tasks.filter(({ ms }) => ms > slow) : []),
  };
}

export function sum<T>(items: readonly T[], of: (item: T) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}

export function stageColor(index: number): string {
  return SERIES_COLORS[index % SERIES_COLORS.length] as string;
}
