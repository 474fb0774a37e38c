import { required } from '../../errors.ts';
import type { Fallback } from '../logical/relation.ts';
import { SINGLE } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import type { Planner } from './planner.ts';
import type { Step } from './step.ts';

/** SQL that no rule covers runs as it was written, in one task that gathers all that it reads. */
export function planFallback(planner: Planner, { sql, reason, functions, tables, made, columns }: Fallback): Fragment {
  const gathered = tables.map(({ name, outputs, relation }) => {
    const [input] = planner.gather(planner.fragmentOf(relation), reason).branches;
    return { name, outputs, input: required(input, 'a gathered table') };
  });
  const label = tables.length === 0 ? 'values' : 'query as written';
  const step: Step = { kind: 'sql', label, sql, functions, tables: gathered, made, columns };
  return { branches: [step], columns, distribution: SINGLE, rows: 0 };
}
