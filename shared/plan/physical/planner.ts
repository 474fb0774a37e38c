import { KB, MB } from '../../bytes.ts';
import { required } from '../../errors.ts';
import { addUp, sumOf } from '../../numbers.ts';
import { mergeKeyStatistics } from '../../protocol/key-statistics.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import type { Bucketing, Exchange, Stage, StageStatistics } from '../../protocol/stage.ts';
import { digestOf } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { functionsIn, NULL } from '../../sql/expression.ts';
import { CLOCK, VOLATILE } from '../../sql/functions.ts';
import { display, print } from '../../sql/print.ts';
import type { Relation } from '../logical/relation.ts';
import { Estimator } from '../optimizer/cardinality.ts';
import type { Plan } from '../plan.ts';
import { forcesShuffles, sharesFor } from '../tuning.ts';
import { groupedByRange } from './colocation.ts';
import type { HashKey } from './distribution.ts';
import { ANYWHERE, hashBucket, SINGLE } from './distribution.ts';
import type { Fragment, Stored } from './fragment.ts';
import { addStep, bytesOf, isStored, read } from './fragment.ts';
import { printStage } from './print-stage.ts';
import { functionsCalledBy, readsOf, stagesReadBy, stepsOf } from './step.ts';

/** Above this many producers, a relation is joined into one object before every task of a stage fetches it. */
const MAX_BROADCAST_PRODUCERS = 8;
const DENSE_SEGMENT_BYTES = 256 * KB;

/** What is left after a shuffle of no more than this runs as one task. */
const SINGLE_TASK_BYTES = 8 * MB;

export type Rule<R = Relation> = (planner: Planner, relation: R) => Fragment;

export interface StoreOptions {
  /** Join keys whose statistics are wanted. */
  readonly measured?: readonly Expression[];
  /** What the same reducers will read too. */
  readonly beside?: Fragment;
}

/** Closes fragments with exchanges. The rules decide where; this is the only place that makes a stage. */
export class Planner {
  readonly plan: Plan;
  readonly stages = new Map<string, Stage>();
  /** The definitions that are planned already. */
  readonly shared = new Map<string, Stored>();
  /** For the run record, by table. */
  readonly clusterings = new Map<string, ClusteringRecord>();
  readonly estimator: Estimator;
  /** The sides of inner joins that have been computed, and can be used again if the joins are ordered anew. */
  readonly computed = new Map<Relation, Stored>();
  readonly fragmentOf: (relation: Relation) => Fragment;
  /** One of those has turned out far from its estimate. */
  isMisestimated = false;
  /** How often a subplan has been planned again with a runtime filter. */
  keySets = 0;
  /** The table or CTE being planned, for stage names. */
  table = '';
  readonly #planned = new Map<Relation, Fragment>();
  readonly #finished: ReadonlyMap<string, StageStatistics>;

  constructor(plan: Plan, finished: ReadonlyMap<string, StageStatistics>, rule: Rule) {
    this.plan = plan;
    this.#finished = finished;
    this.estimator = new Estimator(plan);
    this.fragmentOf = (relation) => {
      const fragment = this.#planned.get(relation) ?? rule(this, relation);
      this.#planned.set(relation, fragment);
      return fragment;
    };
  }

  /** Has every relation planned again when it is next asked for. */
  forget(): void {
    this.#planned.clear();
  }

  /** Ends each branch of the fragment in a stage. `keys` are what the exchange computes from each row. */
  emit(
    fragment: Fragment,
    exchange: Exchange,
    after: readonly string[] = [],
    { keys = [], ...more }: Pick<Stage, 'operator' | 'loop' | 'limit'> & { readonly keys?: readonly Expression[] } = {},
  ): string[] {
    return fragment.branches.map((branch) => {
      const work = { ...printStage(branch), columns: fragment.columns, exchange, ...more };
      const id = digestOf([{ ...work, exchange: { ...exchange, layout: undefined } }, this.plan.epoch]);
      if (this.stages.has(id)) return id;
      const steps = stepsOf(branch);
      const labels = steps.flatMap(({ label }) => label ?? []).filter((label, index, all) => label !== all[index - 1]);
      const functions = [...functionsCalledBy(branch), ...keys.flatMap(functionsIn)];
      const own = functions.filter((name) => Object.hasOwn(this.plan.functions, name));
      const readsClock = functions.some((name) => CLOCK.has(name));
      const rows = fragment.rows / fragment.branches.length;
      this.stages.set(id, {
        id,
        name: `${this.table}: ${labels.join(', ') || 'copy'}`,
        ...work,
        readsClock,
        callsFunctions: own.length > 0,
        volatile:
          readsClock ||
          functions.some((name) => VOLATILE.has(name)) ||
          own.some((name) => this.plan.functions[name]?.volatile),
        fallback: [...new Set(steps.flatMap(({ fallback }) => fallback ?? []))].join('; ') || null,
        after,
        estimatedRows: Math.round(rows),
        estimatedBytes: bytesOf({ ...fragment, rows }),
      });
      return id;
    });
  }

  /** Plans `build` under another table's name. */
  within<T>(table: string, build: () => T): T {
    const outer = this.table;
    this.table = table;
    const built = build();
    this.table = outer;
    return built;
  }

  /** Stores the rows as they lie, so that they can be measured or read twice. */
  store(fragment: Fragment, after?: readonly string[], options: StoreOptions = {}): Stored {
    const { distribution } = fragment;
    if (distribution.kind === 'hashed' && !isStored(fragment))
      return this.storeHashed(fragment, distribution.keys, after, options);
    return { ...fragment, stages: this.#keep(fragment, after, options) };
  }

  storeHashed(
    fragment: Fragment,
    keys: readonly HashKey[],
    after?: readonly string[],
    { measured, beside }: StoreOptions = {},
  ): Stored {
    const bucket = hashBucket(keys, this.plan.tuning.buckets);
    const on = keys.map(({ forms: [form = NULL] }) => display(form)).join(', ');
    const exchange = {
      kind: 'hash',
      on,
      ...this.bucketing(fragment, bucket, beside),
      measuredKeys: measured?.map(print),
    } as const;
    const stages = this.emit(fragment, exchange, after, { keys: [bucket, ...(measured ?? [])] });
    return { ...fragment, stages, distribution: { kind: 'hashed', keys } };
  }

  bucketing(fragment: Fragment, bucket: Expression, beside?: Fragment): Bucketing {
    const { buckets, maxSharedBytes: few } = this.plan.tuning;
    const [bytes, producers] = [bytesOf(fragment), this.tasksOf(fragment)];
    const others = beside ? bytesOf(beside) : 0;

    const dense = bytes + others > few && bytes / producers / buckets >= DENSE_SEGMENT_BYTES;
    return { bucket: print(bucket), buckets, layout: { dense, sharedBytes: Math.max(few - others, 0) / producers } };
  }

  /** About how many tasks will run the fragment's steps. */
  tasksOf({ branches, distribution, ...size }: Fragment): number {
    if (distribution.kind === 'single') return 1;
    const { scans, tuning } = this.plan;
    const counts = branches.map((branch) => {
      const own = readsOf(branch).filter(({ mode }) => mode === 'split' || mode === 'shuffle');
      const [first] = own;
      if (first?.kind === 'input') return required(scans[first.scan], first.scan).splits.length;
      const stages = own.flatMap((read) => (read.kind === 'stages' ? read.stages : []));
      const bytes = sumOf(
        stages,
        (id) => this.#finished.get(id)?.size ?? this.stages.get(id)?.estimatedBytes ?? bytesOf(size),
      );
      return tuning.partitions ?? sharesFor(tuning, bytes);
    });
    return sumOf(counts, (count) => count);
  }

  /** Reads stored rows back, as they lie. */
  resume(stored: Stored, columns: readonly Column[] = stored.columns): Fragment {
    const mode = ({ anywhere: 'split', hashed: 'shuffle', single: 'gather' } as const)[stored.distribution.kind];
    return read({ ...stored, columns }, mode, stored.distribution);
  }

  shuffle(fragment: Fragment, keys: readonly HashKey[], after?: readonly string[], beside?: Fragment): Fragment {
    return this.resume(this.storeHashed(fragment, keys, after, { beside }));
  }

  /** Brings equal keys together. Rows that turn out to be few go to one task, which spares later steps their exchanges. */
  group(fragment: Fragment, keys: readonly HashKey[]): Fragment {
    const ranged = groupedByRange(this.plan, fragment, keys);
    if (ranged) return ranged;
    const stored = this.storeHashed(fragment, keys);
    const { tuning } = this.plan;
    const size = this.statisticsOf(stored)?.size ?? Infinity;
    const few = !forcesShuffles(tuning) && size <= Math.min(tuning.partitionSize, SINGLE_TASK_BYTES);
    return this.resume(few ? { ...stored, distribution: { kind: 'single', byChance: true } } : stored);
  }

  /** Brings all rows to one task, in order. A `reason` marks this as a fallback rather than the last step of a rule. */
  gather(fragment: Fragment, reason?: string, after?: readonly string[]): Fragment {
    const { distribution } = fragment;
    const alone = distribution.kind === 'single';
    const gathered = alone ? fragment : read({ ...fragment, stages: this.#keep(fragment, after) }, 'gather', SINGLE);
    if (!reason || (alone && !distribution.byChance)) return { ...gathered, distribution: SINGLE };
    const marked = addStep(gathered, { kind: 'project', columns: gathered.columns, assignments: [], fallback: reason });
    return { ...marked, distribution: SINGLE };
  }

  /** Hands all rows to every task of the stage that reads them. */
  broadcast(stored: Stored, mode: 'broadcast' | 'value'): Fragment {
    const many = (this.statisticsOf(stored)?.tasks ?? 0) > MAX_BROADCAST_PRODUCERS;
    const stages = many ? this.emit(read(stored, 'gather', SINGLE), { kind: 'keep' }) : stored.stages;
    return read({ ...stored, stages }, mode, ANYWHERE);
  }

  /** What the stages wrote. Undefined until all of them have finished. */
  statisticsOf({ stages }: Pick<Stored, 'stages'>): StageStatistics | undefined {
    const all = stages.flatMap((id) => this.#finished.get(id) ?? []);
    if (all.length < stages.length) return undefined;
    return {
      tasks: all.reduce((sum, { tasks }) => sum + tasks, 0),
      rows: all.reduce((sum, { rows }) => sum + rows, 0),
      // An operator that accumulates does so in one stage.
      accumulator: all[0]?.accumulator,
      size: all.reduce((sum, { size }) => sum + size, 0),
      bucketSizes: all.reduce<number[] | undefined>(
        (sum, { bucketSizes }) => sum && bucketSizes && addUp(sum, bucketSizes),
        [],
      ),
      samples: all.flatMap(({ samples }) => samples),
      keys: mergeKeyStatistics(all.map(({ keys }) => keys)),
    };
  }

  /** Whether its rows come from stages that have all finished. */
  hasRun(fragment: Fragment): boolean {
    const own = fragment.branches.flatMap(readsOf).filter(({ mode }) => mode !== 'broadcast' && mode !== 'value');
    return own.every((read) => read.kind === 'stages' && read.stages.every((id) => this.#finished.has(id)));
  }

  /** The stages behind a fragment whose sizes may still change its shape. */
  unfinished(fragment: Fragment): string[] {
    return fragment.branches.flatMap(stagesReadBy).filter((id) => !this.#finished.has(id));
  }

  #keep(fragment: Fragment, after?: readonly string[], { measured }: StoreOptions = {}): string[] {
    if (isStored(fragment)) return fragment.branches.flatMap(stagesReadBy);
    return this.emit(fragment, { kind: 'keep', measuredKeys: measured?.map(print) }, after, { keys: measured });
  }
}
