/** How far a run has come: its stages as planned now, and which of them have started or finished. */

import { required } from '../errors.ts';
import { OPERATORS } from '../operators/index.ts';
import { planStages } from '../plan/physical/plan-stages.ts';
import type { Plan } from '../plan/plan.ts';
import { mergeKeyStatistics } from '../protocol/key-statistics.ts';
import type { ClusteringRecord } from '../protocol/record.ts';
import { sizeInMemory } from '../protocol/segment.ts';
import type { StageStatistics } from '../protocol/stage.ts';
import { prerequisitesOf, type Stage } from '../protocol/stage.ts';
import type { Manifest } from '../protocol/task.ts';
import { withMerges, withRealBuckets } from './merge.ts';
import { writtenBucketSizes } from './shares.ts';

/** Sort keys kept for a whole stage: 32 for each bucket, at the most buckets. */
const MAX_SAMPLES = 131_072;

/** A finished stage: the manifest of every task, in order. */
export interface Summary {
  readonly columns: number;
  readonly manifests: readonly Manifest[];
  /** The tasks' accumulators, merged and taken out of their manifests. */
  readonly accumulator?: unknown;
}

/** A stage whose tasks are written, and which has not finished. */
export interface Started {
  readonly tasks: readonly string[];
  readonly done: ReadonlySet<string>;
  /** Of those that came from the cache, in order. Known only to the turn that starts the stage. */
  readonly reused?: readonly Manifest[];
}

/** By id, as the store has them. */
export interface Stages {
  readonly finished: Map<string, Summary>;
  readonly started: Map<string, Started>;
}

export interface Progress extends Stages {
  readonly stages: readonly Stage[];
  /** The stages that write each table. */
  readonly results: ReadonlyMap<string, readonly string[]>;
  readonly clusterings: readonly ClusteringRecord[];
  /** Stages that could start, and have not. */
  readonly ready: readonly Stage[];
}

/** Plans the stages again, in the light of those that have finished. */
export function progressOf(plan: Plan, { finished, started }: Stages): Progress {
  const planned = planStages(
    plan,
    new Map([...finished].map(([id, summary]) => [id, statisticsOf(summary, withRealBuckets(id, finished))])),
    OPERATORS,
  );
  const stages = withMerges(planned.stages, finished);
  const open = stages.filter(
    (stage) => !finished.has(stage.id) && prerequisitesOf(stage).every((id) => finished.has(id)),
  );
  // A stage that an earlier plan started, and that this one does not have, is abandoned.
  const wanted = [...started].filter(([id]) => open.some((stage) => stage.id === id));
  return { ...planned, stages, finished, started: new Map(wanted), ready: open.filter(({ id }) => !started.has(id)) };
}

export function joinStarted(parts: readonly Started[]): Started {
  return {
    tasks: parts.flatMap(({ tasks }) => tasks),
    done: new Set(parts.flatMap(({ done }) => [...done])),
    reused: parts.flatMap(({ reused = [] }) => reused),
  };
}

/** The first tasks that together have `rows` rows. Every turn finds the same ones, however many more have finished. */
export function shortestPrefix(manifests: readonly Manifest[], rows: number): Manifest[] | undefined {
  let sum = 0;
  for (const [index, { record }] of manifests.entries()) {
    sum += record.rows;
    if (sum >= rows) return manifests.slice(0, index + 1);
  }
  return undefined;
}

/** The manifests of a stage that the cache alone has finished: all of its tasks', or the first ones' under a LIMIT. */
export function finishedByCache({ limit }: Stage, { tasks, reused = [] }: Started): readonly Manifest[] | undefined {
  const leading = reused.filter(({ record }, index) => record.id === tasks[index]);
  const enough = limit === undefined ? undefined : shortestPrefix(leading, limit);
  return enough ?? (reused.length === tasks.length ? reused : undefined);
}

export function summarise(stage: Stage, manifests: readonly Manifest[]): Summary {
  return {
    columns: stage.columns.length,
    manifests: manifests.map(({ accumulator, ...manifest }) => withFewerSamples(manifest, manifests.length)),
    accumulator:
      stage.operator && OPERATORS[stage.operator.name]?.merge?.(manifests.map(({ accumulator }) => accumulator)),
  };
}

function withFewerSamples(manifest: Manifest, tasks: number): Manifest {
  const { samples = [], record } = manifest;
  const step = Math.ceil((samples.length * tasks) / MAX_SAMPLES);
  if (step <= 1) return manifest;
  const offset = Number.parseInt(record.id, 10) % Math.min(step, samples.length);
  return { ...manifest, samples: samples.filter((_, index) => index % step === offset) };
}

export function sizeOf({ columns, manifests }: Summary): number {
  return manifests.reduce((sum, { record }) => sum + sizeInMemory(record, columns), 0);
}

function statisticsOf(summary: Summary, bucketed: Summary | undefined): StageStatistics {
  const { manifests, accumulator } = summary;
  return {
    tasks: manifests.length,
    rows: manifests.reduce((sum, { record }) => sum + record.rows, 0),
    accumulator,
    size: sizeOf(summary),
    bucketSizes: bucketed && writtenBucketSizes(bucketed.manifests, bucketed.columns),
    samples: manifests.flatMap(({ samples = [], record }) =>
      samples.map((key) => ({ key, weight: record.rows / samples.length })),
    ),
    keys: mergeKeyStatistics(manifests.map(({ keys }) => keys)),
  };
}

/** The manifests of finished stages, in row order. */
export function manifestsOf({ finished }: Pick<Progress, 'finished'>, stages: readonly string[]): Manifest[] {
  return stages.flatMap((id) => required(finished.get(id), `the summary of stage ${id}`).manifests);
}
