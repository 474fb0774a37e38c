/** Works out from the store alone how far a run has come. The coordinator keeps nothing between turns. */
import pMap from 'p-map';
import { required } from '../errors.ts';
import { mergeTallies, type Tally } from '../operators/kmeans/pass.ts';
import { distribute } from '../plan/physical/plan-stages.ts';
import type { Plan } from '../plan/plan.ts';
import { stemOf } from '../protocol/layout.ts';
import type { ClusteringRecord } from '../protocol/record.ts';
import { sizeInMemory } from '../protocol/segment.ts';
import { type Measure, prerequisitesOf, type Stage } from '../protocol/stage.ts';
import type { Division, Manifest } from '../protocol/task.ts';
import { mergeSpans } from '../shuffle/key-statistics.ts';
import { agreeOn, listAll, readJson } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import { withMerges } from './merge.ts';
import type { Run } from './run.ts';

export const REQUESTS_AT_ONCE = { concurrency: 32 };
/** Sort keys kept for a whole stage: 32 for each bucket, at the most buckets. */
const MAX_SAMPLES = 131_072;

/** A finished stage: the manifest of every task, in order. */
export interface Summary {
  readonly columns: number;
  readonly manifests: readonly Manifest[];
  /** The tasks' tallies, merged and taken out of their manifests. */
  readonly tally?: Tally;
}

/** A stage whose tasks are written, and which has not finished. */
export interface Started {
  readonly tasks: readonly string[];
  readonly done: ReadonlySet<string>;
}

export interface Progress {
  readonly stages: readonly Stage[];
  /** The stages that write each table. */
  readonly results: ReadonlyMap<string, readonly string[]>;
  readonly clusterings: readonly ClusteringRecord[];
  readonly finished: ReadonlyMap<string, Summary>;
  readonly started: Map<string, Started>;
  /** Stages that could start, and have not. */
  readonly ready: readonly Stage[];
}

/** A summary never changes, so a process that takes turn after turn of one run fetches each just once. */
const lastSummaries = new WeakMap<Store, { readonly run: string; readonly finished: Progress['finished'] }>();

export async function readProgress(run: Run, plan: Plan): Promise<Progress> {
  const { store } = run.runtime;
  const finished = new Map<string, Summary>();
  const started = new Map<string, Started>();
  const name = JSON.stringify([run.layout.summaries, run.startedAt]);
  const last = lastSummaries.get(store);
  const load = async ({ uri }: { uri: string }): Promise<void> => {
    const known = last?.run === name ? last.finished.get(stemOf(uri)) : undefined;
    finished.set(stemOf(uri), known ?? required(await readJson<Summary>(store, uri), uri));
  };
  await pMap(await listAll(store, run.layout.summaries), load, REQUESTS_AT_ONCE);
  lastSummaries.set(store, { run: name, finished });

  // Each stage that turns out to have finished can change the plan from there on.
  const seen = new Set<string>();
  for (;;) {
    const planned = distribute(plan, new Map([...finished].map(([id, summary]) => [id, measureOf(summary)])));
    const stages = withMerges(planned.stages, finished);
    const open = stages.filter(
      (stage) => !finished.has(stage.id) && prerequisitesOf(stage).every((id) => finished.has(id)),
    );
    const unseen = open.filter(({ id }) => !seen.has(id));
    if (unseen.length === 0)
      return { ...planned, stages, finished, started, ready: open.filter(({ id }) => !started.has(id)) };
    await pMap(
      unseen,
      async (stage) => {
        seen.add(stage.id);
        const state = await inspect(run, stage);
        if (state && 'manifests' in state) finished.set(stage.id, state);
        else if (state) started.set(stage.id, state);
      },
      REQUESTS_AT_ONCE,
    );
  }
}

async function inspect({ runtime: { store }, layout }: Run, stage: Stage): Promise<Summary | Started | undefined> {
  const taskList = await readJson<string[]>(store, layout.taskList(stage.id));
  if (!taskList) return undefined;
  const done = new Set((await listAll(store, layout.manifests(stage.id))).map(({ uri }) => stemOf(uri)));
  const partsOf = async (task: string): Promise<string[]> => {
    const hinted = done.has(task) && done.has(stemOf(layout.divisionHint(stage.id, task)));
    const claim = hinted && (await readJson<Manifest | Division>(store, layout.manifest(stage.id, task)));
    return claim && 'into' in claim ? (await Promise.all(claim.into.map(partsOf))).flat() : [task];
  };
  const tasks = (await pMap(taskList, partsOf, REQUESTS_AT_ONCE)).flat();
  if (!tasks.every((task) => done.has(task))) return { tasks, done };
  const read = async (task: string): Promise<Manifest> => {
    const manifest = required(await readJson<Manifest | Division>(store, layout.manifest(stage.id, task)), task);
    // A listing is no snapshot: it may show a concurrent turn's division without the hint that came first.
    if ('into' in manifest) throw new Error(`Task ${task} was divided while its stage was being listed.`);
    const samples = manifest.samples ?? [];
    const step = Math.ceil((samples.length * tasks.length) / MAX_SAMPLES);
    return step > 1
      ? {
          ...manifest,
          samples: samples.filter(
            (_, index) => index % step === Number.parseInt(task, 10) % Math.min(step, samples.length),
          ),
        }
      : manifest;
  };
  const manifests = await pMap(tasks, read, REQUESTS_AT_ONCE);
  return agreeOn(store, layout.summary(stage.id), {
    columns: stage.columns.length,
    manifests: manifests.map(({ tally, ...manifest }) => manifest),
    tally: stage.kmeans && manifests.map(({ tally = {} }) => tally).reduce(mergeTallies),
  });
}

export function sizeOf({ columns, manifests }: Summary): number {
  return manifests.reduce((sum, { record }) => sum + sizeInMemory(record, columns), 0);
}

function measureOf(summary: Summary): Measure {
  const { manifests, tally } = summary;
  return {
    tasks: manifests.length,
    rows: manifests.reduce((sum, { record }) => sum + record.rows, 0),
    tally,
    size: sizeOf(summary),
    samples: manifests.flatMap(({ samples = [], record }) =>
      samples.map((key) => ({ key, weight: record.rows / samples.length })),
    ),
    spans: mergeSpans(manifests.map(({ spans }) => spans)),
  };
}

/** The manifests of finished stages, in row order. */
export function manifestsOf({ finished }: Pick<Progress, 'finished'>, stages: readonly string[]): Manifest[] {
  return stages.flatMap((id) => required(finished.get(id), `the summary of stage ${id}`).manifests);
}
