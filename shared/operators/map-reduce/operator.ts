import { required } from '../../errors.ts';
import type { CodeContext } from '../../execute/code/job-code.ts';
import type { OperatorContext } from '../../execute/operator.ts';
import type { MapReduceTable } from '../../job/map-reduce.ts';
import type { Operator } from '../operator.ts';
import type { MapReduce } from './logical.ts';
import { bindMapReduce } from './logical.ts';
import { mapRows } from './map.ts';
import type { MapWork, ReduceWork } from './physical.ts';
import { planMapReduce } from './physical.ts';
import { reducePairs } from './reduce.ts';

export const mapReduceOperator: Operator = {
  tables: ['mapReduce'],
  bind: (context, name, table) => bindMapReduce(context, name, table as MapReduceTable),
  plan: (planner, relation) => planMapReduce(planner, relation as MapReduce),
  beforeQuery: (context, work, sql, table) => reducePairs(withCode(context), work as ReduceWork, sql, table),
  afterQuery: async (context, work, sql) => ({ sql: await mapRows(withCode(context), work as MapWork, sql) }),
};

function withCode({ session, code, signal }: OperatorContext): CodeContext {
  return { session, signal, code: required(code, "the job's code") };
}
