import type { StageRecord, TaskRecord } from '../protocol/record.ts';
import type { Stage } from '../protocol/stage.ts';
import { stageTotals } from '../runs/totals.ts';

/**
 * Makes one entry of a k-means table's finished iterations, so that the record does not grow with their number.
 * It keeps the first one's id. Each of its tasks is that task of them all.
 */
export function foldIterations(stages: readonly Stage[], records: readonly StageRecord[]): StageRecord[] {
  const folded: StageRecord[] = [];
  const foldedInto = new Map<string, string>();
  const places = new Map<string, number>();
  for (const [index, record] of records.entries()) {
    const work = stages[index]?.kmeans;
    const table = work?.pass.kind === 'assign' && record.status === 'succeeded' ? work.settings.table : undefined;
    const place = table === undefined ? undefined : places.get(table);
    const earlier = place === undefined ? undefined : folded[place];
    if (place === undefined || !earlier) {
      if (table !== undefined) places.set(table, folded.length);
      folded.push(record);
      continue;
    }
    const tasks = record.taskRecords.map((task, number) => addUp(earlier.taskRecords[number], task));
    const name = record.name.replace(/iteration (\d+)$/, 'iterations 1 to $1');
    foldedInto.set(record.id, earlier.id);
    folded[place] = { ...earlier, name, ...stageTotals(tasks) };
  }
  return folded.map((record) => ({
    ...record,
    reads: record.reads.map((read) => ({ ...read, stages: read.stages.map((id) => foldedInto.get(id) ?? id) })),
  }));
}

function addUp(earlier: TaskRecord | undefined, later: TaskRecord): TaskRecord {
  if (!earlier) return later;
  return {
    ...earlier,
    ms: earlier.ms + later.ms,
    attempts: earlier.attempts + later.attempts - 1,
    bytesRead: earlier.bytesRead + later.bytesRead,
    spilledBytes: Math.max(earlier.spilledBytes, later.spilledBytes),
    peakMemoryBytes: Math.max(earlier.peakMemoryBytes, later.peakMemoryBytes),
    requests: {
      reads: earlier.requests.reads + later.requests.reads,
      writes: earlier.requests.writes + later.requests.writes,
    },
  };
}
