import { centersFlow, clustersFlow } from '../../operators/kmeans/physical.ts';
import { mapReduceFlow } from '../../operators/map-reduce/physical.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import type { Measure, Stage } from '../../protocol/stage.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Relation } from '../logical/relation.ts';
import type { Plan } from '../plan.ts';
import { aggregateFlow, windowFlow } from './aggregate.ts';
import { compareFlow, concatFlow, verbatimFlow } from './combine.ts';
import { seenThrough } from './distribution.ts';
import { estimateBytes } from './estimate.ts';
import { type Flow, narrow, selecting } from './fragment.ts';
import { joinFlow } from './join.ts';
import { orderFlow } from './order.ts';
import { Stager } from './planner.ts';
import { filterFlow, lateralFlow, projectFlow, referenceFlow, scanFlow } from './row-wise.ts';

type Rule<R> = (stager: Stager, relation: R) => Flow;

const RULES: { readonly [Kind in Relation['kind']]: Rule<Extract<Relation, { kind: Kind }>> } = {
  scan: scanFlow,
  reference: referenceFlow,
  filter: filterFlow,
  project: projectFlow,
  lateral: lateralFlow,
  aggregate: aggregateFlow,
  window: windowFlow,
  join: joinFlow,
  concat: concatFlow,
  compare: compareFlow,
  order: orderFlow,
  mapReduce: mapReduceFlow,
  clusters: clustersFlow,
  centers: centersFlow,
  verbatim: verbatimFlow,
};

/**
 * The stages that compute a plan's tables, each after those that it needs. It is a pure function, called again
 * whenever a stage finishes: where a choice rests on a size not measured yet, a guess stands in, and the stages that
 * follow from the guess wait for the measurement.
 */
export function distribute(
  plan: Plan,
  measures: ReadonlyMap<string, Measure>,
): { stages: Stage[]; results: Map<string, string[]>; clusterings: ClusteringRecord[] } {
  const stager = new Stager(plan, measures, applyRule);
  const results = new Map<string, string[]>();
  for (const { name, relation, outputs, columns, target } of plan.tables) {
    stager.table = name;
    const flow = stager.flowOf(relation);
    const select = outputs.map((output) => `${quoteName(output.column.name)} AS ${quoteName(output.name)}`).join(', ');
    const named = selecting(target?.singleFile ? stager.gather(flow) : flow, columns, select);
    results.set(name, stager.emit(named, { kind: 'result', table: name, target }));
  }
  return { stages: [...stager.stages.values()], results, clusterings: [...stager.clusterings.values()] };
}

function applyRule(stager: Stager, relation: Relation): Flow {
  const flow = narrow((RULES[relation.kind] as Rule<Relation>)(stager, relation), relation.columns);
  return {
    ...flow,
    distribution: seenThrough(flow.distribution, flow.columns),
    bytes: estimateBytes(stager.plan, relation),
  };
}
