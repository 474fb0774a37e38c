import { centersOf, defineJob, kmeans, z } from 'pintail';

export default defineJob({
  name: 'kmeans',
  description: 'Clusters the rows of any table by k-means',
  params: z.object({
    k: z.int().min(1).max(1000).default(5).describe('The number of clusters'),
    features: z.array(z.string().min(1)).min(1).describe('The columns to cluster by, separated by commas'),
    standardize: z.boolean().default(true).describe('Measure each feature in standard deviations'),
    seed: z.int().default(1).describe('The same seed gives the same clusters'),
    restarts: z.int().min(1).max(100).optional().describe('Starts to try; chosen from the size when left out'),
    maxIterations: z.int().min(1).max(500).optional().describe('100 when left out'),
    tolerance: z.number().nonnegative().optional().describe('0.0001 when left out'),
  }),
  inputs: { points: { description: 'a table with columns of numbers' } },
  tables: ({ params }) => ({
    clusters: kmeans({ from: 'points', ...params }),
    centers: centersOf('clusters'),
  }),
});
