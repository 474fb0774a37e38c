/** The tables that are not SQL, as operators. */

import { required, UsageError } from '../errors.ts';
import type { CentersTable, KMeansTable } from '../job/kmeans.ts';
import type { MapReduceTable } from '../job/map-reduce.ts';
import type { Column } from '../sql/column.ts';
import { foldCase } from '../sql/names.ts';
import { quoteName } from '../sql/quote.ts';
import { decimalScale, isInteger, NULL_TYPE } from '../sql/types.ts';
import { project } from './logical/build.ts';
import type { Catalog } from './logical/catalog.ts';
import { uniqueNames } from './logical/describe.ts';
import type { Params } from './logical/parameters.ts';
import { type Clustering, formulaOf, type Named, type Output } from './logical/relation.ts';
import { BindError, lowerTable } from './logical/table.ts';

export async function lowerMapReduce(
  catalog: Catalog,
  table: string,
  { from, reads, columns }: MapReduceTable,
  params: Params,
): Promise<Named> {
  let rows = await lowerFrom(catalog, from, params);
  if (reads) {
    const casts = Object.entries(reads).map(([name, type]) => {
      const { column } = findColumn(rows, name, '`reads`');
      if (!castsExactly(column.type, type)) {
        throw new BindError(
          `\`reads\` has "${name}" as ${type}, but it is ${column.type}. Declare that, or cast it in a query in \`from\`.`,
        );
      }
      const value = { ...formulaOf(column), sql: `CAST(${quoteName(column.name)} AS ${type})` };
      return { name, column: catalog.newColumn({ name, type }), value };
    });
    rows = { relation: project(rows.relation, casts), outputs: casts.map(({ name, column }) => ({ name, column })) };
  }
  const outputs = Object.entries(columns).map(([name, declared]) => {
    const type = declared.replace(' ', '').replace('TIMESTAMPTZ', 'TIMESTAMP WITH TIME ZONE');
    return { name, column: catalog.newColumn({ name, type }) };
  });
  const made = outputs.map(({ column }) => column);
  return {
    relation: { kind: 'mapReduce', table, input: rows.relation, outputs: rows.outputs, made, columns: made },
    outputs,
  };
}

export async function lowerKMeans(
  catalog: Catalog,
  table: string,
  { kind, from, column: name, ...options }: KMeansTable,
  params: Params,
): Promise<Named & { clustering: Clustering }> {
  // The clusters and their centres read one definition of the rows, so their passes are the same stages.
  const rows = catalog.share(table, await lowerFrom(catalog, from, params))();
  const features = options.features.map((feature) => findColumn(rows, feature, '`features`'));
  for (const [index, feature] of features.entries()) {
    const { type } = feature.column;
    if (features.indexOf(feature) < index) throw new UsageError(`The feature "${feature.name}" is named twice.`);
    if (!isNumber(type) && type !== 'BOOLEAN')
      throw new BindError(
        `The feature "${feature.name}" is ${type}, and k-means needs numbers. Cast it, or leave it out.`,
      );
  }
  const clustering = {
    input: rows.relation,
    features: features.map(({ column }) => column),
    settings: { ...options, table, features: features.map((feature) => feature.name) },
  };
  const cluster = catalog.newColumn({ name, type: 'INTEGER' });
  const [, ...names] = uniqueNames([name, ...rows.outputs.map((output) => output.name)]);
  const outputs = rows.outputs.map(({ column }, index) => ({ name: required(names[index], 'a name'), column }));
  return {
    relation: { kind: 'clusters', ...clustering, cluster, columns: [...rows.relation.columns, cluster] },
    outputs: [...outputs, { name, column: cluster }],
    clustering,
  };
}

export function lowerCenters(
  catalog: Catalog,
  { of }: CentersTable,
  earlier: ReadonlyMap<string, { clustering: Clustering; outputs: readonly Output[] }>,
): Named {
  const clusters = earlier.get(foldCase(of));
  if (!clusters) throw new UsageError(`centersOf needs the name of an earlier kmeans table, and "${of}" is not one.`);
  const { clustering } = clusters;
  const names = uniqueNames([required(clusters.outputs.at(-1), of).name, ...clustering.settings.features, 'size']);
  const types = ['INTEGER', ...clustering.features.map(() => 'DOUBLE')];
  const outputs = names.map((name, i) => ({ name, column: catalog.newColumn({ name, type: types[i] ?? 'BIGINT' }) }));
  const made: Column[] = outputs.map(({ column }) => column);
  return { relation: { kind: 'centers', ...clustering, made, columns: made }, outputs };
}

function lowerFrom(catalog: Catalog, from: string, params: Params): Promise<Named> {
  const isName = catalog.has(from) || !/[\s(]/.test(from);
  return lowerTable(catalog, isName ? `FROM ${quoteName(from)}` : from, params);
}

function findColumn({ outputs }: Named, name: string, where: string): Output {
  const output = outputs.find((candidate) => foldCase(candidate.name) === foldCase(name));
  if (output) return output;
  const known = outputs.map((candidate) => candidate.name).join(', ');
  throw new BindError(`${where} names "${name}", and there is no such column. The columns are: ${known}.`);
}

function isNumber(type: string): boolean {
  return isInteger(type) || /^(DOUBLE|FLOAT|DECIMAL\(\d+,\d+\))$/.test(type);
}

/** Whether the cast keeps a value or fails. To ask for DOUBLE is to ask for the nearest one. */
function castsExactly(actual: string, declared: string): boolean {
  if (actual === NULL_TYPE || declared === 'VARCHAR') return true;
  const item = /^(.*)\[\d*\]$/.exec(actual)?.[1];
  if (declared.endsWith('[]')) return item !== undefined && castsExactly(item, declared.slice(0, -2));
  if (declared === 'DOUBLE') return isNumber(actual);
  const scaleOf = (type: string): number | undefined => (isInteger(type) ? 0 : decimalScale(type.replace(' ', '')));
  const scale = scaleOf(declared);
  if (scale !== undefined) return (scaleOf(actual) ?? Infinity) <= scale;
  if (declared.startsWith('TIMESTAMP')) return /^(DATE|TIMESTAMP(_S|_MS| WITH TIME ZONE)?)$/.test(actual);
  return actual === declared;
}
