/** K-means unfolds a stage at a time: each finished pass's accumulator decides what the next one is. */

import { columnsOf } from '../../plan/logical/build.ts';
import { keyOf } from '../../plan/logical/relation.ts';
import { ANYWHERE, hashKeyOf, SINGLE } from '../../plan/physical/distribution.ts';
import type { Fragment, Stored } from '../../plan/physical/fragment.ts';
import { addFilter, addProjection, addStep, read } from '../../plan/physical/fragment.ts';
import type { Planner } from '../../plan/physical/planner.ts';
import type { Step } from '../../plan/physical/step.ts';
import type { Column } from '../../sql/column.ts';
import { apply, cast, compare, literal, raw, ref } from '../../sql/expression.ts';
import { print } from '../../sql/print.ts';
import { emptyRelation } from '../../sql/wire.ts';
import { passesOf, restartsFor } from './fit.ts';
import { double } from './grid.ts';
import type { KMeans } from './logical.ts';
import type { KMeansWork, Model, PassResult } from './pass.ts';
import { readsDistinct } from './pass.ts';
import { COPIES, clusterOf, coordinates, isPoint } from './queries.ts';

/** Up to this many subtractions in a pass, a turn of the state machine would cost more than the pass does. */
const MAX_STEPS_IN_ONE_TASK = 2e7;

interface Fitted {
  readonly rows: Stored;
  /** Empty until the last pass has finished. */
  readonly model: Omit<Model, 'record'>;
  /** Reads nothing, from the latest pass. Whatever uses the model waits for it. */
  readonly awaits: Step;
}

export function planKMeans(planner: Planner, relation: KMeans): Fragment {
  const { spec, uses, columns } = relation;
  const { rows, model, awaits } = planner.within(spec.settings.table, () => fitModel(planner, relation));
  if ('cluster' in spec) {
    const assignments = [{ column: spec.cluster, value: raw(clusterOf(uses.map(asDouble), model)) }];
    return addStep(planner.resume(rows), { kind: 'project', label: 'label', columns, assignments, awaits });
  }
  const values = model.clusters
    .toSorted((a, b) => a.number - b.number)
    .map(({ number, mean, size }) => `(${[number, ...mean.map(double), `CAST(${size} AS BIGINT)`].join(', ')})`);
  const sql = values.length > 0 ? `VALUES ${values.join(', ')}` : emptyRelation(spec.centers);
  const step: Step = {
    kind: 'sql',
    label: 'centres',
    sql,
    functions: [],
    tables: [],
    made: spec.centers,
    columns,
    awaits,
  };
  return { branches: [step], columns, distribution: SINGLE, rows: spec.settings.k };
}

function fitModel(planner: Planner, { input, uses: features, spec: { settings } }: KMeans): Fitted {
  const rows = planner.store(planner.fragmentOf(input));
  const points = storePoints(planner, rows, features);

  let last = points.stages;
  const run = (fragment: Fragment, pass: KMeansWork['pass'], label: string): PassResult | undefined => {
    const labelled = addProjection(fragment, fragment.columns, [], `k-means ${label}`);
    const work: KMeansWork = { settings, pass };
    const loop = pass.kind === 'assign' ? settings.table : undefined;
    last = planner.emit({ ...labelled, rows: 0 }, { kind: 'accumulator' }, last, {
      operator: { name: 'kmeans', work },
      loop,
    });
    return planner.statisticsOf({ stages: last })?.accumulator as PassResult | undefined;
  };
  const all = read(points, 'split', ANYWHERE);
  const count = planner.statisticsOf(points)?.rows;
  const most = `at most ${settings.maxIterations} iterations`;
  const steps = (count ?? 0) * settings.k * features.length * restartsFor(settings, count ?? 0);

  let model: Model | undefined;
  if (count === undefined) {
    // It only stands for the passes, and is gone from the plan before it could start.
    run(all, { kind: 'whole' }, `seeding and ${most} (a turn each, or one task if the points are few)`);
  } else if (steps <= MAX_STEPS_IN_ONE_TASK && planner.plan.tuning.partitions === undefined) {
    model = run(read(points, 'gather', SINGLE), { kind: 'whole' }, `seeding and ${most}`)?.model;
  } else {
    const distinct = countCopies(planner, all);
    const passes = passesOf(settings);
    let next = passes.next();
    while (!next.done) {
      const { pass, label, record } = next.value;
      if (record) planner.clusterings.set(settings.table, record);
      const totals = run(readsDistinct(pass) ? distinct() : all, pass, label);
      if (!totals) break;
      next = passes.next(totals);
    }
    model = next.done ? next.value : undefined;
  }
  if (model) planner.clusterings.set(settings.table, model.record);
  return {
    rows,
    model: model ?? { clusters: [], scales: [], unrolled: false },
    awaits: awaiting(last),
  };
}

function awaiting(stages: readonly string[]): Step {
  return { kind: 'read', columns: [], read: { kind: 'stages', mode: 'value', stages, columns: [] } };
}

/** Parses and casts the points once, apart from the other columns, which no pass then has to fetch. */
function storePoints(planner: Planner, rows: Stored, features: readonly Column[]): Stored {
  const values = features.map(asDouble);
  // Adding zero turns -0 into 0.
  const assignments = coordinates(features).map((name, index) => ({
    column: { name, type: 'DOUBLE' },
    value: raw(`${values[index]} + 0e0`),
  }));
  const complete = addFilter(read({ ...rows, columns: features }, 'split', ANYWHERE), [raw(isPoint(values))]);
  return planner.store(addProjection(complete, columnsOf(assignments), assignments, 'points'));
}

/**
 * Copies of a point would all get the same random number in a draw, so they are brought together and drawn as one.
 * That shuffle is costly, and is left out if a shuffle of the points' hashes alone shows that none occurs twice.
 */
function countCopies(planner: Planner, points: Fragment): () => Fragment {
  const counted = (fragment: Fragment, label: string, after?: readonly string[]): Fragment =>
    addStep(planner.shuffle(fragment, fragment.columns.map(keyOf).map(hashKeyOf), after), {
      kind: 'aggregate',
      label,
      columns: [...fragment.columns, COPIES],
      groups: fragment.columns.map(ref),
      assignments: [{ column: COPIES, value: apply('count_star') }],
    });
  const hash = { column: { name: 'hash', type: 'UBIGINT' }, value: apply('hash', ...points.columns.map(ref)) };
  return () => {
    const hashes = counted(addProjection(points, [hash.column], [hash], 'hashes of points'), 'repeated hashes');
    const repeated = planner.store(addFilter(hashes, [compare(ref(COPIES), '>', literal(1))]));
    if (planner.statisticsOf(repeated)?.rows === 0) {
      const assignments = [{ column: COPIES, value: literal(1) }];
      // A stage that nothing awaits leaves the plan, and the run record with it.
      const awaits = awaiting(repeated.stages);
      return addStep(points, { kind: 'project', columns: [...points.columns, COPIES], assignments, awaits });
    }
    return planner.resume(planner.store(counted(points, 'distinct points', repeated.stages)));
  };
}

function asDouble(column: Column): string {
  return print(cast(ref(column), 'DOUBLE'));
}
