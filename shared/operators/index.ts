import { kmeansOperator } from './kmeans/operator.ts';
import { mapReduceOperator } from './map-reduce/operator.ts';
import type { Operator } from './operator.ts';

/** By the name that plans and stages know them by. The coordinator hands them to the planner, and a worker to its task. */
export const OPERATORS: Readonly<Record<string, Operator>> = { kmeans: kmeansOperator, mapReduce: mapReduceOperator };
