import type { KMeansTable } from '../../job/kmeans.ts';
import type { Operator } from '../operator.ts';
import type { KMeans } from './logical.ts';
import { bindCenters, bindClusters } from './logical.ts';
import type { KMeansWork, PassResult } from './pass.ts';
import { mergePassResults } from './pass.ts';
import { planKMeans } from './physical.ts';
import { doKMeans } from './work.ts';

export const kmeansOperator: Operator = {
  tables: ['kmeans', 'centers'],
  bind: async (context, name, table) =>
    table.kind === 'centers' ? bindCenters(context, table) : bindClusters(context, name, table as KMeansTable),
  plan: (planner, relation) => planKMeans(planner, relation as KMeans),
  afterQuery: async ({ session }, work, sql) => ({ accumulator: await doKMeans(session, sql, work as KMeansWork) }),
  merge: (accumulators) => (accumulators as PassResult[]).reduce(mergePassResults),
};
