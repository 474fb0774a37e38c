/** Time and cost on AWS, from the same model as `pintail explain`. None of it is measured there. */
import { GB, MB } from '../shared/bytes.ts';
import { coarseWidth } from '../shared/coordinate/merge.ts';
import { addWork, costOf, formatDollars, MODEL, usageOfTurns, type Work } from '../shared/runs/cost.ts';

const SPLIT_SIZE = 128 * MB;
const MAX_BUCKETS = 4096;
const TASKS_IN_A_TURN = 2000;
const ATHENA_DOLLARS_PER_TB = 5;
const TB = 1024 * GB;

/** The size in memory of what is shuffled, as a share of the CSV: the `aggregate` and `window` workloads. */
const SHUFFLED = { aggregate: 0.002, window: 0.9 };

function stagesOf(bytes: number, share: number): Work[] {
  const mappers = Math.ceil(bytes / SPLIT_SIZE);
  const buckets = Math.min(2 ** Math.ceil(Math.log2(mappers)), MAX_BUCKETS);
  const tasks = Math.min(Math.ceil((bytes * share) / SPLIT_SIZE), buckets);
  const reduce = { role: 'reducer', tasks, bytes: bytes * share } as const;
  const level = { ...reduce, fetches: mappers * Math.ceil(Math.sqrt(tasks)) };
  const reducers = coarseWidth({}, mappers, buckets) ? [level, level] : [{ ...reduce, fetches: mappers * tasks }];
  return [{ role: 'mapper', tasks: mappers, bytes, fetches: mappers }, ...reducers];
}

function turnsOf(stages: readonly Work[]): number {
  return stages.reduce((sum, { tasks }) => sum + Math.ceil(tasks / TASKS_IN_A_TURN), 2);
}

function duration(stages: readonly Work[], concurrency: number): string {
  const ms = stages.reduce(
    (sum, work) => sum + (addWork(usageOfTurns(0), work).ms / work.tasks) * Math.ceil(work.tasks / concurrency),
    0,
  );
  const seconds = (ms + turnsOf(stages) * MODEL.turn.ms) / 1000;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function model(): string[][] {
  const rows = Object.entries({ '100 GB': 100 * GB, '1 TB': TB, '10 TB': 10 * TB }).flatMap(([size, bytes]) =>
    Object.entries(SHUFFLED).map(([name, share]) => {
      const stages = stagesOf(bytes, share);
      const { dollars } = costOf(stages.reduce(addWork, usageOfTurns(turnsOf(stages))));
      const tasks = stages.map((work) => work.tasks.toLocaleString('en')).join(' + ');
      return [
        size,
        name,
        tasks,
        duration(stages, 8),
        duration(stages, 1000),
        formatDollars(dollars),
        formatDollars((ATHENA_DOLLARS_PER_TB * bytes) / TB),
      ];
    }),
  );
  return [['CSV', 'workload', 'tasks', '8 at once', '1,000 at once', 'cost', 'Athena'], ...rows];
}
