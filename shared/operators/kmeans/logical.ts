import { required, UsageError } from '../../errors.ts';
import type { CentersTable, KMeansTable } from '../../job/kmeans.ts';
import { uniqueNames } from '../../plan/logical/describe.ts';
import type { Extension, Named } from '../../plan/logical/relation.ts';
import { BindError } from '../../plan/logical/table.ts';
import type { BindContext } from '../../plan/operator.ts';
import { bindOperatorInput, findOutput } from '../../plan/operator.ts';
import type { Column } from '../../sql/column.ts';
import { foldCase } from '../../sql/names.ts';
import { isNumber } from '../../sql/types.ts';
import { MAX_SEEDING_PASSES } from './fit.ts';
import type { Settings } from './pass.ts';

/** A turn adds 15 events to an execution's history, which may hold 25,000. Inline tasks take up to 8,000 of them. */
const MAX_PASSES = 1000;

/** Its `uses` are the features. The clusters and their centres have the same input and settings, and so share stages. */
export type KMeans = Extension<
  { readonly settings: Settings } & (
    | { readonly cluster: Column }
    /** The cluster, the mean of each feature, and the size. */
    | { readonly centers: readonly Column[] }
  )
>;

export async function bindClusters(
  context: BindContext,
  table: string,
  { kind, from, column: name, ...options }: KMeansTable,
): Promise<Named> {
  const { catalog } = context;
  const rows = catalog.share(table, await bindOperatorInput(context, from))();
  const features = options.features.map((feature) => findOutput(rows, feature, '`features`'));
  for (const [index, feature] of features.entries()) {
    const { type } = feature.column;
    if (features.indexOf(feature) < index) throw new UsageError(`The feature "${feature.name}" is named twice.`);
    if (!isNumber(type) && type !== 'BOOLEAN')
      throw new BindError(
        `The feature "${feature.name}" is ${type}, and k-means needs numbers. Cast it, or leave it out.`,
      );
  }
  const settings = { ...options, table, features: features.map((feature) => feature.name) };
  checkPasses([settings, ...[...context.earlier.values()].flatMap((named) => clustersOf(named)?.spec.settings ?? [])]);

  const cluster = catalog.newColumn({ name, type: 'INTEGER' });
  const [, ...names] = uniqueNames([name, ...rows.outputs.map((output) => output.name)]);
  const outputs = rows.outputs.map(({ column }, index) => ({ name: required(names[index], 'a name'), column }));
  const relation: KMeans = {
    kind: 'extension',
    operator: 'kmeans',
    description: `k-means, k = ${settings.k}, on ${settings.features.join(', ')}`,
    input: rows.relation,
    uses: features.map(({ column }) => column),
    spec: { settings, cluster },
    columns: [...rows.relation.columns, cluster],
  };
  return { relation, outputs: [...outputs, { name, column: cluster }] };
}

export function bindCenters({ catalog, earlier }: BindContext, { of }: CentersTable): Named {
  const named = earlier.get(foldCase(of));
  const clusters = named && clustersOf(named);
  if (!clusters) throw new UsageError(`centersOf needs the name of an earlier kmeans table, and "${of}" is not one.`);
  const { settings } = clusters.spec;
  const names = uniqueNames([required(named.outputs.at(-1), of).name, ...settings.features, 'size']);
  const types = ['INTEGER', ...settings.features.map(() => 'DOUBLE')];
  const outputs = names.map((name, i) => ({ name, column: catalog.newColumn({ name, type: types[i] ?? 'BIGINT' }) }));
  const centers = outputs.map(({ column }) => column);
  const relation: KMeans = {
    ...clusters,
    description: `centres of ${clusters.description}`,
    maxRows: settings.k,
    spec: { settings, centers },
    columns: centers,
  };
  return { relation, outputs };
}

function clustersOf({ relation }: Named): KMeans | undefined {
  const isKMeans = relation.kind === 'extension' && relation.operator === 'kmeans';
  return isKMeans && 'cluster' in (relation as KMeans).spec ? (relation as KMeans) : undefined;
}

function checkPasses(all: readonly Settings[]): void {
  const passes = all.reduce((sum, { maxIterations }) => sum + maxIterations + MAX_SEEDING_PASSES, 0);
  if (passes <= MAX_PASSES) return;
  throw new UsageError(
    `The kmeans tables could take ${passes} passes in all, and an execution's history has room for ${MAX_PASSES}. Lower their maxIterations.`,
  );
}
