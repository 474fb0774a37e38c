import type { StageRecord, TaskRecord } from '../protocol/record.ts';
import type { Stage } from '../protocol/stage.ts';
import { stageTotals } from '../runs/totals.ts';

/**
 * Makes one entry of a loop's finished iterations, so that the record does not grow with their number.
 * It keeps the first one's id. Its task 0 sums up task 0 of every iteration, and so on.
 */
export function collapseIterations(stages: readonly Stage[], records: readonly StageRecord[]): StageRecord[] {
  const collapsed: StageRecord[] = [];
  const collapsedInto = new Map<string, string>();
  const places = new Map<string, number>();
  for (const [index, record] of records.entries()) {
    const loop = record.status === 'succeeded' ? stages[index]?.loop : undefined;
    const place = loop === undefined ? undefined : places.get(loop);
    const earlier = place === undefined ? undefined : collapsed[place];
    if (place === undefined || !earlier) {
      if (loop !== undefined) places.set(loop, collapsed.length);
      collapsed.push(record);
      continue;
    }
    const tasks = record.taskRecords.map((task, number) => addUp(earlier.taskRecords[number], task));
    const name = record.name.replace(/iteration (\d+)$/, 'iterations 1 to $1');
    collapsedInto.set(record.id, earlier.id);
    collapsed[place] = { ...earlier, name, ...stageTotals(tasks) };
  }
  return collapsed.map((record) => ({
    ...record,
    reads: record.reads.map((read) => ({ ...read, stages: read.stages.map((id) => collapsedInto.get(id) ?? id) })),
  }));
}

function addUp(earlier: TaskRecord | undefined, later: TaskRecord): TaskRecord {
  if (!earlier) return later;
  return {
    ...earlier,
    ms: earlier.ms + later.ms,
    attempts: Math.max(earlier.attempts + later.attempts - 1, earlier.attempts, later.attempts),
    reused: later.reused && earlier.reused,
    bytesRead: earlier.bytesRead + later.bytesRead,
    spilledBytes: Math.max(earlier.spilledBytes, later.spilledBytes),
    peakMemoryBytes: Math.max(earlier.peakMemoryBytes, later.peakMemoryBytes),
    requests: {
      reads: earlier.requests.reads + later.requests.reads,
      writes: earlier.requests.writes + later.requests.writes,
    },
  };
}
