import { KB, MB } from '../../bytes.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import { digestOf, type Exchange, type Measure, type Stage, type StageRead } from '../../protocol/stage.ts';
import { mergeSpans } from '../../shuffle/key-statistics.ts';
import type { Bucketing } from '../../shuffle/write.ts';
import type { Column } from '../../sql/column.ts';
import type { Relation } from '../logical/relation.ts';
import type { Plan } from '../plan.ts';
import { forcesShuffles } from '../tuning.ts';
import { ANYWHERE, type Distribution, describeKeys, type HashKey, hashBucket, SINGLE } from './distribution.ts';
import { type Flow, render, stagesReadBy } from './fragment.ts';

/** Above this many producers, a relation is joined into one object before every task of a stage fetches it. */
const MAX_BROADCAST_PRODUCERS = 8;
const DENSE_SEGMENT_BYTES = 256 * KB;
const FEW_BYTES = 8 * MB;

/** Rows that stages have written, or will. */
export interface Stored extends Omit<Flow, 'branches'> {
  readonly stages: readonly string[];
}

/** Cuts flows into stages. The rules decide where; this is the only place that makes one. */
export class Stager {
  readonly plan: Plan;
  readonly stages = new Map<string, Stage>();
  readonly shared = new Map<string, Stored>();
  /** How far each k-means table has come. */
  readonly clusterings = new Map<string, ClusteringRecord>();
  readonly flowOf: (relation: Relation) => Flow;
  /** The table or CTE being planned, for stage names. */
  table = '';
  readonly #measures: ReadonlyMap<string, Measure>;

  constructor(plan: Plan, measures: ReadonlyMap<string, Measure>, rule: (stager: Stager, relation: Relation) => Flow) {
    this.plan = plan;
    this.#measures = measures;
    this.flowOf = (relation) => rule(this, relation);
  }

  /** Ends each branch of the flow in a stage. */
  emit(
    flow: Flow,
    exchange: Exchange,
    after: readonly string[] = [],
    more: Pick<Stage, 'map' | 'kmeans'> = {},
  ): string[] {
    return flow.branches.map((branch) => {
      const { sql, reads, labels, fallback } = render(branch);
      const work = { sql, reads, columns: flow.columns, exchange, ...more };
      const id = digestOf(work);
      const name = `${this.table}: ${labels.join(', ') || 'copy'}`;
      const estimatedBytes = flow.bytes / flow.branches.length;
      if (!this.stages.has(id)) this.stages.set(id, { id, name, ...work, fallback, after, estimatedBytes });
      return id;
    });
  }

  /** Stores the rows as they lie, so that they can be measured or read twice. */
  store(flow: Flow, after?: readonly string[]): Stored {
    const { distribution } = flow;
    if (distribution.kind === 'hashed' && !isStored(flow)) return this.storeHashed(flow, distribution.keys, after);
    return { ...flow, stages: this.#keep(flow, after) };
  }

  storeHashed(flow: Flow, keys: readonly HashKey[], after?: readonly string[], spanned?: readonly string[]): Stored {
    const bucket = hashBucket(keys, this.plan.tuning.buckets);
    const on = describeKeys(keys.map((key) => key.forms[0]));
    const stages = this.emit(flow, { kind: 'hash', on, ...this.bucketing(flow, bucket), spanned }, after);
    return { ...flow, stages, distribution: { kind: 'hashed', keys } };
  }

  bucketing({ bytes }: Flow, bucket: string): Bucketing {
    const { buckets } = this.plan.tuning;
    // There are about as many buckets as mappers.
    return { bucket, buckets, dense: bytes / buckets ** 2 >= DENSE_SEGMENT_BYTES };
  }

  /** Reads stored rows back, as they lie. */
  resume(stored: Stored, columns: readonly Column[] = stored.columns): Flow {
    const mode = ({ anywhere: 'split', hashed: 'shuffle', single: 'gather' } as const)[stored.distribution.kind];
    return read({ ...stored, columns }, mode, stored.distribution);
  }

  shuffle(flow: Flow, keys: readonly HashKey[], after?: readonly string[]): Flow {
    return this.resume(this.storeHashed(flow, keys, after));
  }

  /** Brings equal keys together. Rows that turn out to be few go to one task, which spares later steps their exchanges. */
  group(flow: Flow, keys: readonly HashKey[]): Flow {
    const stored = this.storeHashed(flow, keys);
    const { tuning } = this.plan;
    const few =
      !forcesShuffles(tuning) && (this.measure(stored)?.size ?? Infinity) <= Math.min(tuning.partitionSize, FEW_BYTES);
    return this.resume(few ? { ...stored, distribution: { kind: 'single', byChance: true } } : stored);
  }

  /** Brings all rows to one task, in order. A `reason` marks this as a fallback rather than the last step of a rule. */
  gather(flow: Flow, reason?: string, after?: readonly string[]): Flow {
    const { distribution } = flow;
    const alone = distribution.kind === 'single';
    const gathered = alone ? flow : read({ ...flow, stages: this.#keep(flow, after) }, 'gather', SINGLE);
    if (!reason || (alone && !distribution.byChance)) return { ...gathered, distribution: SINGLE };
    const branches = gathered.branches.map((branch) =>
      'read' in branch
        ? {
            label: '',
            select: '*',
            clauses: (input: string) => `FROM ${input}`,
            inputs: [branch],
            open: true,
            fallback: reason,
          }
        : { ...branch, fallback: reason },
    );
    return { ...gathered, branches, distribution: SINGLE };
  }

  /** Hands all rows to every task of the stage that reads them. */
  broadcast(stored: Stored, mode: 'broadcast' | 'value'): Flow {
    const many = (this.measure(stored)?.tasks ?? 0) > MAX_BROADCAST_PRODUCERS;
    const stages = many ? this.emit(read(stored, 'gather', SINGLE), { kind: 'keep' }) : stored.stages;
    return read({ ...stored, stages }, mode, ANYWHERE);
  }

  /** Undefined until all of the stages have finished. */
  measure({ stages }: Pick<Stored, 'stages'>): Measure | undefined {
    const measures = stages.flatMap((id) => this.#measures.get(id) ?? []);
    if (measures.length < stages.length) return undefined;
    return {
      tasks: measures.reduce((sum, measure) => sum + measure.tasks, 0),
      rows: measures.reduce((sum, measure) => sum + measure.rows, 0),
      // A pass is always one stage.
      tally: measures[0]?.tally,
      size: measures.reduce((sum, measure) => sum + measure.size, 0),
      samples: measures.flatMap((measure) => measure.samples),
      spans: mergeSpans(measures.map((measure) => measure.spans)),
    };
  }

  /** The stages behind a flow whose sizes may still change its shape. */
  unmeasured(flow: Flow): string[] {
    return flow.branches.flatMap(stagesReadBy).filter((id) => !this.#measures.has(id));
  }

  #keep(flow: Flow, after?: readonly string[]): string[] {
    return isStored(flow) ? flow.branches.flatMap(stagesReadBy) : this.emit(flow, { kind: 'keep' }, after);
  }
}

export function read({ stages, columns, bytes }: Stored, mode: StageRead['mode'], distribution: Distribution): Flow {
  return { branches: [{ read: { kind: 'stages', mode, stages, columns } }], columns, bytes, distribution };
}

/** Whether it only reads what stages have written. */
export function isStored(flow: Flow): boolean {
  return flow.branches.every((branch) => 'read' in branch);
}
