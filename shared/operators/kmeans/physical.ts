/** K-means unfolds a stage at a time: each finished pass's tally decides what the next one is. */

import { type Centers, type Clustering, type Clusters, keyOf, namesOf } from '../../plan/logical/relation.ts';
import { ANYWHERE, hashKeyOf, SINGLE } from '../../plan/physical/distribution.ts';
import { addStep, type Flow, type Step, selectList } from '../../plan/physical/fragment.ts';
import { read, type Stager, type Stored } from '../../plan/physical/planner.ts';
import type { Column } from '../../sql/column.ts';
import { quoteName, quoteNames } from '../../sql/quote.ts';
import { passesOf, restartsFor } from './fit.ts';
import { double } from './grid.ts';
import { type KMeansWork, type Model, readsDistinct } from './pass.ts';
import { COPIES, clusterOf, coordinates, isPoint } from './queries.ts';

/** Up to this many subtractions in a pass, a turn of the state machine would cost more than the pass does. */
const MAX_STEPS_IN_ONE_TASK = 2e7;

interface Fitted {
  readonly rows: Stored;
  /** Empty until the last pass has finished. */
  readonly model: Omit<Model, 'record'>;
  /** Reads nothing, from the latest pass. Whatever uses the model takes it as an input, and so waits for it. */
  readonly awaited: Step;
}

export function clustersFlow(stager: Stager, relation: Clusters): Flow {
  const { rows, model, awaited } = fitted(stager, relation);
  const flow = stager.resume(rows);
  const value = { sql: clusterOf(relation.features.map(asDouble), model), uses: [], volatile: false };
  const select = selectList(relation.columns, [{ column: relation.cluster, value }]);
  const clauses = (input: string): string => `FROM ${input}`;
  const branches = flow.branches.map((branch) => ({ label: 'label', select, clauses, inputs: [branch, awaited] }));
  return { ...flow, branches, columns: relation.columns };
}

export function centersFlow(stager: Stager, relation: Centers): Flow {
  const { model, awaited } = fitted(stager, relation);
  const { made, columns } = relation;
  const rows = model.clusters
    .toSorted((a, b) => a.number - b.number)
    .map(({ number, mean, size }) => `(${[number, ...mean.map(double), `CAST(${size} AS BIGINT)`].join(', ')})`);
  const none = `SELECT ${made.map(({ type }) => `CAST(NULL AS ${type})`).join(', ')} WHERE false`;
  const clauses = (): string =>
    `FROM (${rows.length > 0 ? `VALUES ${rows.join(', ')}` : none}) AS centers(${quoteNames(namesOf(made))})`;
  const branches = [{ label: 'centres', select: selectList(columns), clauses, inputs: [awaited], open: true }];
  return { branches, columns, distribution: SINGLE, bytes: 0 };
}

function fitted(stager: Stager, { input, features, settings }: Clustering): Fitted {
  const { table } = stager;
  stager.table = settings.table;
  const rows = stager.store(stager.flowOf(input));
  const points = storePoints(stager, rows, features);
  let last = points.stages;
  const run = (flow: Flow, pass: KMeansWork['pass'], label: string): ReturnType<Stager['measure']> => {
    const labelled = addStep(flow, flow.columns, { label: `k-means ${label}` });
    last = stager.emit(labelled, { kind: 'tally' }, last, { kmeans: { settings, pass } });
    return stager.measure({ stages: last });
  };

  const all = read(points, 'split', ANYWHERE);
  const count = stager.measure(points)?.rows;
  const most = `at most ${settings.maxIterations} iterations`;
  const steps = (count ?? 0) * settings.k * features.length * restartsFor(settings, count ?? 0);
  let model: Model | undefined;
  if (count === undefined) {
    // It only stands for the passes, and is gone from the plan before it could start.
    run(all, { kind: 'whole' }, `seeding and ${most} (a turn each, or one task if the points are few)`);
  } else if (steps <= MAX_STEPS_IN_ONE_TASK && stager.plan.tuning.partitions === undefined) {
    model = run(read(points, 'gather', SINGLE), { kind: 'whole' }, `seeding and ${most}`)?.tally?.model;
  } else {
    const distinct = countCopies(stager, all);
    const passes = passesOf(settings);
    let next = passes.next();
    while (!next.done) {
      const { pass, label, record } = next.value;
      if (record) stager.clusterings.set(settings.table, record);
      const measure = run(readsDistinct(pass) ? distinct() : all, pass, label);
      if (!measure) break;
      next = passes.next(measure.tally ?? {});
    }
    model = next.done ? next.value : undefined;
  }
  if (model) stager.clusterings.set(settings.table, model.record);
  stager.table = table;
  return {
    rows,
    model: model ?? { clusters: [], scales: [], unrolled: false },
    awaited: { read: { kind: 'stages', mode: 'value', stages: last, columns: [] } },
  };
}

/** Parses and casts the points once, apart from the other columns, which no pass then has to fetch. */
function storePoints(stager: Stager, rows: Stored, features: readonly Column[]): Stored {
  const xs = coordinates(features);
  const values = features.map(asDouble);
  // Adding zero turns -0 into 0.
  const select = values.map((value, index) => `${value} + 0e0 AS ${xs[index]}`).join(', ');
  const columns = xs.map((name) => ({ name, type: 'DOUBLE' }));
  const source = read({ ...rows, columns: features }, 'split', ANYWHERE);
  return stager.store(addStep(source, columns, { label: 'points', select, rest: ` WHERE ${isPoint(values)}` }));
}

/**
 * Copies of a point would all get the same random number in a draw, so they are brought together and drawn as one.
 * That shuffle is costly, and is left out if a shuffle of the points' hashes alone shows that none occurs twice.
 */
function countCopies(stager: Stager, points: Flow): () => Flow {
  const byAllColumns = (flow: Flow, after?: readonly string[]): Flow =>
    stager.shuffle(
      flow,
      flow.columns.map((column) => hashKeyOf(keyOf(column))),
      after,
    );
  const hash = [{ name: 'hash', type: 'UBIGINT' }];
  const hashing = { label: 'hashes of points', select: `hash(${quoteNames(namesOf(points.columns))}) AS hash` };
  const repeats = { label: 'repeated hashes', select: 'hash', rest: ' GROUP BY hash HAVING count(*) > 1' };
  const grouping = { label: 'distinct points', select: '*, count(*) AS copies', rest: ' GROUP BY ALL' };
  const columns = [...points.columns, COPIES];
  return () => {
    const repeated = stager.store(addStep(byAllColumns(addStep(points, hash, hashing)), hash, repeats));
    if (stager.measure(repeated)?.rows === 0) return addStep(points, columns, { label: '', select: '*, 1 AS copies' });
    return stager.resume(stager.store(addStep(byAllColumns(points, repeated.stages), columns, grouping)));
  };
}

function asDouble({ name }: Column): string {
  return `CAST(${quoteName(name)} AS DOUBLE)`;
}
