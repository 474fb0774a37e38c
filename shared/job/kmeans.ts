import { z } from 'zod';
import { check } from './check.ts';

export interface KMeansDefinition {
  /** An input or an earlier table, by name, or a query. */
  readonly from: string;
  /** Columns of numbers. A row in which one is NULL, NaN or infinite is in no cluster. */
  readonly features: readonly string[];
  /** There are fewer clusters if there are fewer distinct points. */
  readonly k: number;
  /** The same seed and points give the same clusters, however the input is split. 1 by default. */
  readonly seed?: number;
  /** Measures each feature in standard deviations, so that no unit outweighs the others. False by default. */
  readonly standardize?: boolean;
  /** Starts that run side by side, of which the best is kept. Chosen from the number of points by default. */
  readonly restarts?: number;
  /** 100 by default. */
  readonly maxIterations?: number;
  /** It stops once no centre moves by more than this share of a point's usual distance from its centre. 0.0001 by default. */
  readonly tolerance?: number;
  /** The name of the added column. `cluster` by default. */
  readonly column?: string;
}

const definitionSchema = z
  .strictObject({
    from: z.string().min(1),
    features: z.array(z.string().min(1)).min(1, 'name at least one feature').max(256),
    k: z.int().min(1).max(1000),
    seed: z.int().default(1),
    standardize: z.boolean().default(false),
    restarts: z.int().min(1).max(100).optional(),
    maxIterations: z.int().min(1).max(500).default(100),
    tolerance: z.number().nonnegative().default(1e-4),
    column: z.string().min(1).default('cluster'),
  })
  .refine(({ k, features }) => k * features.length <= 20_000, 'k times the number of features may be at most 20,000');

/** A checked definition. */
export interface KMeansTable extends Readonly<z.output<typeof definitionSchema>> {
  readonly kind: 'kmeans';
}

export interface CentersTable {
  readonly kind: 'centers';
  readonly of: string;
}

/**
 * The rows of `from`, in order, with a `cluster` column. Clusters are numbered from 0, the largest first.
 *
 * ```ts
 * tables: {
 *   clusters: kmeans({ from: 'stations', features: ['temperature', 'rain'], k: 5, standardize: true }),
 *   centers: centersOf('clusters'),
 * }
 * ```
 */
export function kmeans(definition: KMeansDefinition): KMeansTable {
  return { kind: 'kmeans', ...check('kmeans', definitionSchema, definition) };
}

/** A row for each cluster of an earlier `kmeans` table: `cluster`, the mean of each feature, and `size`. */
export function centersOf(table: string): CentersTable {
  return { kind: 'centers', of: check('centersOf', z.string('expected the name of a kmeans table'), table) };
}
