/** The row work of k-means, all of it in DuckDB. Points have the DOUBLE columns x0, x1 and so on. */
import type { Column } from '../../sql/column.ts';
import type { Session } from '../../sql/session.ts';
import { double, type Grid, sumsOnGrid } from './grid.ts';
import type { Draw, Model, Pass, Point, Scales, Tally } from './pass.ts';

/** For values from 0 to 1. */
export const SHARE_GRID: Grid = { exponent: 1, limbs: 2 };
export const COPIES: Column = { name: 'copies', type: 'BIGINT' };

export function coordinates(features: readonly unknown[]): string[] {
  return features.map((_, index) => `x${index}`);
}

/** `points` is a table's name or a query in brackets, and `xs` are its coordinates. */
export async function makePass(session: Session, points: string, xs: readonly string[], pass: Pass): Promise<Tally> {
  const sums = async (group: string, aggregates: readonly string[], from: string): Promise<Tally> => {
    const rows = await session.rows<{ name: string; sums: string[] }>(
      `SELECT concat_ws('/', ${group}) AS name, [${aggregates.join(', ')}] AS sums FROM ${from} GROUP BY ${group}`,
    );
    return { sums: Object.fromEntries(rows.map((row) => [row.name, row.sums])) };
  };
  const placed = (scales: Scales): string => `(SELECT *, ${placeOf(xs, scales)} AS place FROM ${points})`;

  switch (pass.kind) {
    case 'profile': {
      const least = xs.flatMap((x) => [`min(${x})`, `-max(${x})`, `coalesce(min(nullif(abs(${x}), 0)), 1e308)`]);
      const [row] = await session.rows<{ count: string; least: number[] }>(
        `SELECT count(*) AS count, [${least.join(', ')}] AS least FROM ${points} HAVING count(*) > 0`,
      );
      return row ? { sums: { all: [row.count] }, least: row.least } : {};
    }
    case 'spread': {
      const shares = xs.map((x, i) => `(${x} - ${double(pass.lows[i] ?? 0)}) / ${double(pass.ranges[i] || 1)} AS ${x}`);
      const aggregates = xs.flatMap((x) => [x, `(${x} * ${x})`]).flatMap((value) => sumsOnGrid(value, SHARE_GRID));
      return sums('name', aggregates, `(SELECT 'all' AS name, ${shares.join(', ')} FROM ${points})`);
    }
    case 'draw': {
      const distance = pass.taken.length > 0 ? `list_min(${distances(listOf(pass.taken, pass.scales))})` : '1';
      // Each point's luck comes from its content. The lowest of exponential draws over weights are a weighted sample.
      const luck = `((hash(xor(hash(${xs.join(', ')}), hash('${pass.salt}'))) >> 12) + 0.5e0) / ${double(2 ** 52)}`;
      const best = await session.rows<Draw>(`
        SELECT ln(-ln(${luck})) - ln(copies) - 2 * ln(nullif(${distance}, 0)) AS rank, [${xs.join(', ')}] AS point
        FROM ${placed(pass.scales)} ORDER BY rank NULLS LAST, ${xs.join(', ')} LIMIT ${pass.count}`);
      return { draws: { count: pass.count, best: best.filter(({ rank }) => rank !== null) } };
    }
    case 'weigh': {
      const all = distances(listOf(pass.candidates, pass.scales));
      return sums(
        'nearest',
        ['sum(copies)'],
        `(SELECT copies, ${NEAREST} FROM (SELECT *, ${all} AS ds FROM ${placed(pass.scales)}))`,
      );
    }
    case 'assign': {
      const aggregates = [
        'count(*)',
        ...sumsOnGrid('cost', pass.costGrid),
        ...pass.grids.flatMap((grid, index) => sumsOnGrid(`${xs[index]}`, grid)),
      ];
      const assigned = pass.unrolled ? assignUnrolled(points, xs, pass) : assignByList(placed(pass.scales), pass);
      return sums('restart, nearest', aggregates, `(${assigned})`);
    }
  }
}

type Assign = Extract<Pass, { kind: 'assign' }>;

/** Its size does not grow with k or the restarts, so it is quick to bind. */
function assignByList(placed: string, { centers, scales }: Assign): string {
  const lists = centers.map((own, restart) => `(${restart}, ${listOf(own, scales)})`);
  return `
    SELECT *, list_min(ds) * list_min(ds) AS cost, ${NEAREST}
    FROM (SELECT *, ${distances('centers')} AS ds FROM ${placed}, (VALUES ${lists.join(', ')}) AS restarts(restart, centers))`;
}

/** A term for each feature of each centre, which is quicker for each row. It takes one restart. */
function assignUnrolled(points: string, xs: readonly string[], { centers: [centers = []], scales }: Assign): string {
  const names = centers.map((_, index) => `d${index}`);
  const costs = squaredDistances(xs, centers, scales).map((cost, index) => `${cost} AS ${names[index]}`);
  return `
    SELECT *, 0 AS restart, CASE ${names.map((name, index) => `WHEN ${name} = cost THEN ${index}`).join(' ')} END AS nearest
    FROM (SELECT *, least(${names.join(', ')}) AS cost FROM (SELECT *, ${costs.join(', ')} FROM ${points}))`;
}

/** The number of a row's cluster, by the very arithmetic of the last pass. `values` are its features. */
export function clusterOf(values: readonly string[], { clusters, scales, unrolled }: Omit<Model, 'record'>): string {
  if (clusters.length === 0) return 'CAST(NULL AS INTEGER)';
  const centers = clusters.map(({ center }) => center);
  // A list of one, and a lambda, stand for a local variable.
  const all = unrolled
    ? `[[${squaredDistances(values, centers, scales).join(', ')}]]`
    : `list_transform([${placeOf(values, scales)}], lambda place: ${distances(listOf(centers, scales))})`;
  const nearest = `list_transform(${all}, lambda ds: list_position(ds, list_min(ds)))[1]`;
  return `CASE WHEN ${isPoint(values)} THEN [${clusters.map(({ number }) => number).join(', ')}][${nearest}] END`;
}

export function isPoint(values: readonly string[]): string {
  return values.map((value) => `isfinite(${value})`).join(' AND ');
}

const NEAREST = 'list_position(ds, list_min(ds)) - 1 AS nearest';

function scaled(values: readonly string[], scales: Scales): string[] {
  return values.map((value, index) => (scales[index] === 1 ? value : `${value} * ${double(scales[index] ?? 1)}`));
}

function placeOf(values: readonly string[], scales: Scales): string {
  return `array_value(${scaled(values, scales).join(', ')})`;
}

function squaredDistances(values: readonly string[], centers: readonly Point[], scales: Scales): string[] {
  return centers.map((center) =>
    scaled(values, scales)
      .map((value, index) => `(${value} - ${double((center[index] ?? 0) * (scales[index] ?? 1))})`)
      .map((gap) => `${gap} * ${gap}`)
      .join(' + '),
  );
}

function distances(centers: string): string {
  return `list_transform(${centers}, lambda center: array_distance(place, center))`;
}

/** One literal, which binds far sooner than an expression for each number would. */
function listOf(points: readonly Point[], scales: Scales): string {
  const places = points.map((point) => point.map((value, index) => value * (scales[index] ?? 1)));
  return `CAST('${JSON.stringify(places)}' AS DOUBLE[${scales.length}][])`;
}
