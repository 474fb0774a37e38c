/** The `aggregate` and `window` workloads on AWS, over uncompressed CSV, at the model's assumed rates. */
import { GB } from '../../shared/bytes.ts';
import { formatDollars } from '../../shared/runs/cost.ts';
import {
  athenaDollars,
  dollarsOf,
  formatSeconds,
  MAX_BUCKETS,
  SPLIT_SIZE,
  type Stage,
  secondsOf,
  shuffleStages,
  TB,
} from './run.ts';

/** The size in memory of what is shuffled, as a share of the CSV. */
const SHUFFLED = { aggregate: 0.002, window: 0.9 };

function stagesOf(bytes: number, share: number): Stage[] {
  const mappers = Math.ceil(bytes / SPLIT_SIZE);
  const buckets = Math.min(2 ** Math.ceil(Math.log2(mappers)), MAX_BUCKETS);
  const tasks = Math.min(Math.ceil((bytes * share) / SPLIT_SIZE), buckets);
  return [
    { role: 'mapper', tasks: mappers, bytes, fetches: mappers },
    ...shuffleStages({ role: 'reducer', tasks, bytes: bytes * share }, mappers, buckets),
  ];
}

export function model(): string[][] {
  const rows = Object.entries({ '100 GB': 100 * GB, '1 TB': TB, '10 TB': 10 * TB }).flatMap(([size, bytes]) =>
    Object.entries(SHUFFLED).map(([name, share]) => {
      const stages = stagesOf(bytes, share);
      return [
        size,
        name,
        stages.map(({ tasks }) => tasks.toLocaleString('en')).join(' + '),
        ...[8, 1000].map((concurrency) => formatSeconds(secondsOf(stages, concurrency))),
        ...[dollarsOf(stages, 1000), athenaDollars(bytes)].map(formatDollars),
      ];
    }),
  );
  return [['CSV', 'workload', 'tasks', '8 at once', '1,000 at once', 'cost', 'Athena'], ...rows];
}
