/** From a request to a plan. All that can be wrong with a job, short of its rows, is found here. */

import { UsageError } from '../errors.ts';
import { checkFunctionNames, registerFunctions } from '../execute/code/functions.ts';
import { checkChart } from '../job/charts/check.ts';
import { resolveFileReads } from '../job/file-reads/resolve.ts';
import type { TableContext } from '../job/job.ts';
import { paramsAsJson } from '../job/params.ts';
import { type Resolved, sourceSpecs, tablesOf } from '../job/resolve.ts';
import { OPERATORS } from '../operators/index.ts';
import { checkTargets, outputTarget } from '../outputs/targets.ts';
import { bindJob, type Program } from '../plan/logical/bind-job.ts';
import type { PivotValues } from '../plan/logical/catalog.ts';
import { printPlan } from '../plan/logical/print-plan.ts';
import type { LogicalTable } from '../plan/logical/relation.ts';
import { BindError } from '../plan/logical/table.ts';
import { rewrite } from '../plan/optimizer/optimize.ts';
import type { Plan } from '../plan/plan.ts';
import { optimizeAndSplit } from '../plan/plan-scans.ts';
import { findScans } from '../plan/scans.ts';
import type { Source } from '../protocol/source.ts';
import type { Runtime } from '../runtime.ts';
import { describeSources } from '../sources/describe-all.ts';
import { listForScans, listInFull, withoutUnusedStatistics } from '../sources/narrow.ts';
import { partialSearchAdvice, searchForColumns } from '../sources/schema/extend-sample.ts';
import type { SourceContext } from '../sources/source.ts';
import { foldCase, sameName } from '../sql/names.ts';
import { withSession } from '../sql/session.ts';

/** Lists the inputs unless `known` has them already, and plans. */
export async function prepare(
  runtime: Runtime,
  requested: Resolved,
  now: string,
  known?: readonly Source[],
  pivotValues?: PivotValues,
): Promise<Plan> {
  return withSession(runtime, async (session) => {
    const resolved = await resolveFileReads(session, requested);
    const specs = sourceSpecs(resolved);
    await checkFunctionNames(session, resolved.job);
    registerFunctions(session, resolved.job);
    const context = { store: runtime.store, session };
    const sources = known ?? (await describeSources(runtime, context, specs));
    const plan = await withColumnSearch(context, sources, (known) =>
      planOver(runtime, context, resolved, known, { now, pivotValues }),
    );
    const targets = plan.tables.flatMap((table) => table.target ?? []);
    await checkTargets(runtime, targets, Object.values(resolved.request.inputs).flat());
    return plan;
  });
}

/** A column that the SQL misses may be beyond the sample, so the inputs get a closer look before that is an error. */
async function withColumnSearch(
  context: SourceContext,
  sources: readonly Source[],
  plan: (sources: readonly Source[]) => Promise<Plan>,
): Promise<Plan> {
  try {
    return await plan(sources).catch(async (error) => {
      if (!(error instanceof BindError)) throw error;
      const wider: Source[] = [];
      for (const source of sources) {
        const listed = await listInFull(context, source);
        wider.push((await searchForColumns(context, listed)) ?? listed);
      }
      if (wider.every((source, index) => source === sources[index])) throw error;
      return plan(wider);
    });
  } catch (error) {
    if (error instanceof BindError && /column/i.test(error.message))
      error.message = [error.message, ...sources.flatMap((source) => partialSearchAdvice(source) ?? [])].join('\n');
    throw error;
  }
}

function tableContext(
  { request, params }: Resolved,
  sources: readonly Pick<Source, 'name' | 'columns'>[],
): TableContext {
  const given = sources.filter(({ name }) =>
    [name, name.split('.')[0]].some((input = '') => Object.hasOwn(request.inputs, input)),
  );
  return { params, inputs: Object.fromEntries(given.map(({ name, columns }) => [name, { columns }])) };
}

async function planOver(
  runtime: Runtime,
  context: SourceContext,
  resolved: Resolved,
  sources: readonly Source[],
  given: Pick<Program, 'now' | 'pivotValues'>,
): Promise<Plan> {
  const { request, job, params } = resolved;
  const { inputs } = tableContext(resolved, sources);
  const tables = tablesOf(job, { params, inputs });
  const defined = Object.keys(tables).filter((name) => tables[name] !== undefined);
  const outputs = job.outputs
    ? Object.keys(job.outputs).filter((name) => defined.includes(name) || !(name in tables))
    : defined;
  const charts = job.charts.filter(({ table }) => defined.includes(table) || !(table in tables));
  const kept = request.keep.map((name) => defined.find((other) => sameName(other, name)) ?? name);
  const wanted = [...new Set([...outputs, ...kept, ...charts.map(({ table }) => table)])];
  const stray = [...wanted, ...Object.keys(request.partitionBy)].find((name) => !defined.includes(name));
  if (stray !== undefined)
    throw new UsageError(`There is no table "${stray}". The tables are: ${defined.join(', ') || 'none'}.`);
  if (wanted.length === 0)
    throw new UsageError(`Job ${job.name} has no table to compute from the inputs that were given.`);

  const values = paramsAsJson(params);
  const {
    plan: bound,
    star,
    findsPivotValues,
  } = await bindJob(context.session, {
    sources,
    tables,
    wanted,
    ...given,
    operators: OPERATORS,
    params: { values, untyped: !request.job },
  });
  for (const { name, columns } of bound.tables) {
    for (const chart of charts) if (chart.table === name) checkChart(chart, columns);
  }

  const concurrency = request.concurrency ?? runtime.concurrency;
  const rewritten = rewrite(bound);
  const uses = findScans(rewritten, star).map(({ relation, scan }) => ({ source: relation.source, scan }));
  const listed = await listForScans(context, sources, uses);
  // More files may bring more partition columns, or wider types for them.
  if (listed !== sources) return planOver(runtime, context, resolved, listed, given);
  const { limits, memo } = runtime;
  const optimized = await optimizeAndSplit(context, rewritten, { sources, request, concurrency, limits, memo, star });
  const targetOf = ({ name, columns }: LogicalTable) =>
    request.out && outputs.includes(name) ? outputTarget(request, name, columns, job.outputs?.[name] ?? {}) : undefined;
  const hasCode =
    Object.keys(job.functions).length > 0 ||
    Object.values(tables).some((table) => typeof table === 'object' && table.kind === 'mapReduce');
  return {
    code: hasCode && request.job ? { job: request.job, params: request.params, inputs } : undefined,
    sources: sources.map((source) => withoutUnusedStatistics(source, Object.values(optimized.scans))),
    uris: request.inputs,
    ...optimized,
    tables: optimized.tables.map((root) => ({ ...root, target: targetOf(root) })),
    charts: findsPivotValues ? [] : charts,
    findsPivotValues,
    printed: printPlan(bound),
    functions: Object.fromEntries(
      Object.entries(job.functions).map(([name, { volatile }]) => [foldCase(name), { volatile: volatile === true }]),
    ),
  };
}
