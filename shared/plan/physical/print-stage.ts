/** A stage's steps as SQL: a chain of CTEs that reads from top to bottom. */

import type { Read } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { print } from '../../sql/print.ts';
import { quoteName, quoteNames } from '../../sql/quote.ts';
import { NO_COLUMNS } from '../../sql/wire.ts';
import type { Assignment, Mark } from '../logical/relation.ts';
import { namesOf } from '../logical/relation.ts';
import { orderBy } from '../logical/sort-keys.ts';
import type { Step } from './step.ts';
import { childrenOf } from './step.ts';

/** What follows a step's select list, given the names of its inputs. */
type Clauses<Kind> = (step: Step & { kind: Kind }, inputs: readonly string[]) => string;

const CLAUSES: { readonly [Kind in Exclude<Step['kind'], 'read'>]: Clauses<Kind> } = {
  project: (_, [input]) => `FROM ${input}`,
  filter: ({ predicates }, [input]) => `FROM ${input} WHERE ${conjunction(predicates)}`,
  aggregate: ({ groups }, [input]) => `FROM ${input} GROUP BY ${groups.map(print).join(', ') || '()'}`,
  sort: ({ keys, limit, offset }, [input]) =>
    `FROM ${input}${print(orderBy(keys))}${limit === undefined ? '' : ` LIMIT ${limit}`}${offset ? ` OFFSET ${offset}` : ''}`,
  lateral: ({ call }, [input]) => `FROM ${input} ${print(call)}`,
  join: ({ type, asOf, mark, conditions }, [left = '', right = '']) =>
    mark
      ? `FROM (SELECT *, ${markValue(mark, right, conditions)} AS ${quoteName(mark.column.name)} FROM ${left})`
      : (asOf ? asOfJoin : plainJoin)(type.toUpperCase(), left, right, conjunction(conditions)),
  union: ({ columns }, inputs) =>
    inputs.map((input) => `FROM ${input}`).join(` UNION ALL SELECT ${selectList(columns)} `),
  setOperation: ({ operator, compared }, inputs) =>
    `FROM (${inputs.map((input) => `SELECT ${selectList(compared)} FROM ${input}`).join(` ${operator} `)})`,
  sql({ sql, tables, made }, inputs) {
    const ctes = tables.map(({ name, outputs }, index) => {
      const items = outputs.map((output) => `${quoteName(output.column.name)} AS ${quoteName(output.name)}`);
      return `${quoteName(name)} AS (SELECT ${items.join(', ') || NO_COLUMNS} FROM ${inputs[index]})`;
    });
    const named = (query: string): string => `FROM (${query}) AS made(${quoteNames(namesOf(made))})`;
    return named(ctes.length === 0 ? sql : `WITH ${ctes.join(', ')} ${named(sql)}`);
  },
};

export function printStage(last: Step): { sql: string; reads: Read[] } {
  const reads: Read[] = [];
  const ctes: string[] = [];
  // Stored rows that several steps read are fetched once. An input may be a stream, which cannot be read twice.
  const stored = new Map<Step, string>();

  const clauses = (step: Step): string => {
    if (step.kind === 'read') return `FROM ${nameOf(step)}`;
    const merges = step.kind === 'project' && onlyPassesColumns(step.input);
    const text = merges
      ? clauses(step.input)
      : (CLAUSES[step.kind] as Clauses<Step['kind']>)(step, childrenOf(step).map(nameOf));
    if (step.awaits) nameOf(step.awaits);
    return text;
  };
  const query = (step: Step): string => `SELECT ${itemsOf(step)} ${clauses(step)}`;
  const nameOf = (step: Step): string => {
    if (step.kind === 'read') {
      const known = stored.get(step);
      if (known) return quoteName(known);
      const name = `${step.read.kind === 'input' ? step.read.source : step.read.mode}@${reads.length + 1}`;
      reads.push({ ...step.read, name });
      if (step.read.kind === 'stages' && !step.read.operator) stored.set(step, name);
      return quoteName(name);
    }
    const body = query(step);
    ctes.push(`"#${ctes.length + 1}" AS NOT MATERIALIZED (${body})`);
    return `"#${ctes.length}"`;
  };

  const body = query(last);
  return { sql: ctes.length === 0 ? body : `WITH\n  ${ctes.join(',\n  ')}\n${body}`, reads };
}

/** Then a projection's select list can take the place of its own. */
function onlyPassesColumns(step: Step): boolean {
  if (step.kind === 'project') return step.assignments.length === 0;
  return ['filter', 'lateral', 'join', 'setOperation', 'sql'].includes(step.kind);
}

function itemsOf(step: Step): string {
  // With no aggregate function in sight, DuckDB would not reduce the input to one row.
  if (step.kind === 'aggregate' && step.columns.length === 0) return 'count(*) AS "#row"';
  return selectList(step.columns, 'assignments' in step ? step.assignments : []);
}

function selectList(columns: readonly Column[], assignments: readonly Assignment[] = []): string {
  const values = new Map(assignments.map(({ column, value }) => [column.name, value]));
  const items = columns.map(({ name }) => {
    const value = values.get(name);
    return value ? `${print(value)} AS ${quoteName(name)}` : quoteName(name);
  });
  return items.join(', ') || NO_COLUMNS;
}

function conjunction(conditions: readonly Expression[]): string {
  return conditions.map(print).join(' AND ') || 'true';
}

function plainJoin(type: string, left: string, right: string, condition: string): string {
  return `FROM ${left} ${type} JOIN ${right} ON ${condition}`;
}

/** DuckDB 1.5's own ASOF RIGHT and FULL joins can loop for ever, deaf to interrupts, on a key that only the right side has. */
function asOfJoin(type: string, left: string, right: string, condition: string): string {
  if (type !== 'RIGHT' && type !== 'FULL') return plainJoin(`ASOF ${type}`, left, right, condition);
  const pairs = plainJoin(type === 'FULL' ? 'ASOF LEFT' : 'ASOF', left, '"#right"', condition);
  return `FROM (
    WITH "#right" AS MATERIALIZED (SELECT *, row_number() OVER () AS "#number" FROM ${right}), "#pairs" AS MATERIALIZED (${pairs})
    FROM "#pairs" UNION ALL BY NAME FROM "#right" ANTI JOIN "#pairs" USING ("#number"))`;
}

function markValue(mark: Mark, right: string, conditions: readonly Expression[]): string {
  if (mark.test === 'exists') return `EXISTS (SELECT 1 FROM ${right} WHERE ${conjunction(conditions)})`;
  const where = conditions.length > 0 ? ` WHERE ${conjunction(conditions)}` : '';
  const values = `(SELECT ${quoteNames(mark.values)} FROM ${right}${where})`;
  return mark.test === 'any' ? `(${print(mark.operand)}) ${mark.operator} ANY ${values}` : values;
}
