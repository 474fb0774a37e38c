/** Operators that look at one row at a time, and so run wherever the rows are. */
import { required } from '../../errors.ts';
import { quoteName } from '../../sql/quote.ts';
import { NO_COLUMNS } from '../../sql/wire.ts';
import { columnsOf } from '../logical/build.ts';
import type { Filter, Formula, Lateral, Project, Reference, ScanRelation } from '../logical/relation.ts';
import { forcesShuffles } from '../tuning.ts';
import { ANYWHERE, seenThrough } from './distribution.ts';
import { definitionOf } from './estimate.ts';
import { addStep, type Flow, narrow, selecting, selectList } from './fragment.ts';
import type { Stager } from './planner.ts';

export function allOf(conditions: readonly Pick<Formula, 'sql'>[]): string {
  return conditions.map((condition) => condition.sql).join(' AND ') || 'true';
}

export function scanFlow({ plan }: Stager, { id, source, names, columns }: ScanRelation): Flow {
  const { splits, digest } = required(plan.scans[id], id);
  // An input of one split needs no exchange at all.
  const alone = splits.length === 1 && !forcesShuffles(plan.tuning);
  const items = columns.map(({ name }) => `${quoteName(required(names[name], name))} AS ${quoteName(name)}`);
  const step = {
    label: `scan ${source}`,
    inputs: [{ read: { kind: 'input', mode: 'split', source, scan: id, digest } as const }],
    select: items.join(', ') || NO_COLUMNS,
    clauses: (input: string) => `FROM ${input}`,
  };
  return { branches: [step], columns, distribution: alone ? { kind: 'single', byChance: true } : ANYWHERE, bytes: 0 };
}

export function referenceFlow(stager: Stager, { definition, columns }: Reference): Flow {
  let stored = stager.shared.get(definition);
  if (!stored) {
    const { table } = stager;
    const { name, relation } = definitionOf(stager.plan, definition);
    stager.table = name;
    stored = stager.store(stager.flowOf(relation));
    stager.shared.set(definition, stored);
    stager.table = table;
  }
  return stager.resume({ ...stored, distribution: seenThrough(stored.distribution, columns) }, columns);
}

export function filterFlow(stager: Stager, { input, predicates, columns }: Filter): Flow {
  return addStep(stager.flowOf(input), columns, { label: 'filter', rest: ` WHERE ${allOf(predicates)}`, open: true });
}

export function projectFlow(stager: Stager, { input, assignments, expands, columns }: Project): Flow {
  const flow = stager.flowOf(input);
  if (assignments.length === 0) return narrow(flow, columns);
  // An unnest that nobody reads still decides the number of rows.
  const computed = expands
    ? [...columns, ...columnsOf(assignments).filter(({ name }) => !columns.some((column) => column.name === name))]
    : columns;
  const projected = selecting(flow, computed, selectList(computed, assignments));
  return narrow({ ...projected, distribution: seenThrough(flow.distribution, computed, assignments) }, columns);
}

export function lateralFlow(stager: Stager, { input, call, columns }: Lateral): Flow {
  return addStep(stager.flowOf(input), columns, { label: 'unnest', rest: `, ${call.sql}`, open: true });
}
