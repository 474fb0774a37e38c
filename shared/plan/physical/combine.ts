/** Operators with several inputs and no join condition. */

import { quoteName, quoteNames } from '../../sql/quote.ts';
import { NO_COLUMNS } from '../../sql/wire.ts';
import { type Compare, type Concat, keyOf, namesOf, type Verbatim } from '../logical/relation.ts';
import { withoutDuplicates } from './aggregate.ts';
import { ANYWHERE, type Distribution, hashKeyOf, SINGLE } from './distribution.ts';
import { type Flow, type SelectStep, selectList } from './fragment.ts';
import type { Stager } from './planner.ts';

/** The distribution of the flows side by side in one task, if each is in one task. */
export function allSingle(flows: readonly Flow[]): Distribution | undefined {
  const singles = flows.flatMap(({ distribution }) => (distribution.kind === 'single' ? [distribution] : []));
  return singles.length === flows.length
    ? { kind: 'single', byChance: singles.some((one) => one.byChance) }
    : undefined;
}

export function concatFlow(stager: Stager, { inputs, columns }: Concat): Flow {
  const flows = inputs.map(stager.flowOf);
  const branches = flows.flatMap((flow) => flow.branches);
  const single = allSingle(flows);
  if (!single) return { branches, columns, distribution: ANYWHERE, bytes: 0 };
  const select = selectList(columns);
  const clauses = (...names: string[]): string =>
    names.map((name) => `FROM ${name}`).join(` UNION ALL SELECT ${select} `);
  return { branches: [{ label: 'union', inputs: branches, select, clauses }], columns, distribution: single, bytes: 0 };
}

export function compareFlow(stager: Stager, { left, right, operator, compared, columns }: Compare): Flow {
  let flows = [left, right].map(stager.flowOf);
  const keys = compared.map(keyOf).map(hashKeyOf);
  const single = allSingle(flows);
  if (!single)
    flows = flows.map((flow) => stager.shuffle(operator.endsWith('ALL') ? flow : withoutDuplicates(flow), keys));
  const all = selectList(compared);
  const step: SelectStep = {
    label: operator.toLowerCase(),
    inputs: flows.flatMap((flow) => flow.branches),
    select: selectList(columns),
    clauses: (a, b) => `FROM (SELECT ${all} FROM ${a} ${operator} SELECT ${all} FROM ${b})`,
    open: true,
  };
  return { branches: [step], columns, distribution: single ?? { kind: 'hashed', keys }, bytes: 0 };
}

export function verbatimFlow(stager: Stager, { sql, reason, tables, made, columns }: Verbatim): Flow {
  const inputs = tables.flatMap((table) => stager.gather(stager.flowOf(table.relation), reason).branches);
  const clauses = (...names: string[]): string => {
    const ctes = tables.map(({ name, outputs }, index) => {
      const items = outputs.map((output) => `${quoteName(output.column.name)} AS ${quoteName(output.name)}`);
      return `${quoteName(name)} AS (SELECT ${items.join(', ') || NO_COLUMNS} FROM ${names[index]})`;
    });
    const query =
      ctes.length === 0 ? sql : `WITH ${ctes.join(', ')} FROM (${sql}) AS made(${quoteNames(namesOf(made))})`;
    return `FROM (${query}) AS made(${quoteNames(namesOf(made))})`;
  };
  const label = tables.length === 0 ? 'values' : 'query as written';
  return {
    branches: [{ label, inputs, select: selectList(columns), clauses, open: true }],
    columns,
    distribution: SINGLE,
    bytes: 0,
  };
}
