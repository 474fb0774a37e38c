/** Cardinality estimation. Estimates choose among plans that all give the same answer. */

import { required } from '../../errors.ts';
import { clamp, sumOf } from '../../numbers.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { columnsIn, ref } from '../../sql/expression.ts';
import { across, equalityOf } from '../logical/build.ts';
import type { Filter, Join, LogicalPlan, Relation } from '../logical/relation.ts';
import { inputsOf } from '../logical/relation.ts';
import type { Plan } from '../plan.ts';
import { maxRows } from './sizes.ts';
import type { ScanStatistics } from './statistics.ts';
import { expectedDistinct } from './statistics.ts';

/** The values that a column may have, before any filter. */
export interface Domain {
  /** Undefined if they were not counted. */
  readonly values: number | undefined;
  /** The scan or aggregate that the column comes from, and its rows: its columns together have no more values than that. */
  readonly table: { readonly rows: number };
}

export interface Estimate {
  readonly rows: number;
  readonly domains: ReadonlyMap<string, Domain>;
}

/** For conditions that no sample has tried. */
const SELECTIVITY = { equality: 0.1, other: 0.3, joinCondition: 0.5 };
const UNNESTED_ROWS = 4;
const UNKNOWN_ROWS = 1000;

export class Estimator {
  readonly #plan: Pick<LogicalPlan, 'shared'>;
  readonly #statistics: (scan: string) => ScanStatistics;
  readonly #measured = new Map<Relation, number>();
  #known = new Map<Relation, Estimate>();

  constructor(plan: Pick<Plan, 'shared' | 'scans'>) {
    this.#plan = plan;
    this.#statistics = (scan) => required(plan.scans[scan], scan).statistics;
  }

  rows(relation: Relation): number {
    return this.estimate(relation).rows;
  }

  /** Corrects the estimate of a relation, and so those of all above it. */
  correct(relation: Relation, rows: number): void {
    this.#measured.set(relation, rows);
    this.#known = new Map();
  }

  estimate(relation: Relation): Estimate {
    const known = this.#known.get(relation);
    if (known) return known;
    const { rows, domains } = this.#derive(relation);
    const estimate = { rows: clamp(this.#measured.get(relation) ?? rows, 1, Number.MAX_SAFE_INTEGER), domains };
    this.#known.set(relation, estimate);
    return estimate;
  }

  #derive(relation: Relation): Estimate {
    switch (relation.kind) {
      case 'scan': {
        const { rows, distinct } = this.#statistics(relation.id);
        const table = { rows: Math.max(rows, 1) };
        return {
          rows,
          domains: new Map(relation.columns.map(({ name }) => [name, { values: distinct[name], table }])),
        };
      }
      case 'reference': {
        // The keys of a runtime filter are no definition of the plan's.
        const definition = this.#plan.shared.find(({ id }) => id === relation.definition);
        return definition ? this.estimate(definition.relation) : { rows: UNKNOWN_ROWS, domains: new Map() };
      }
      case 'filter':
        return this.#filter(relation);
      case 'project': {
        const input = this.estimate(relation.input);
        const made = relation.assignments.map(({ column, value }) => [column.name, domainOf(input, value)] as const);
        return {
          rows: input.rows * (relation.expands ? UNNESTED_ROWS : 1),
          domains: new Map([...input.domains, ...made]),
        };
      }
      case 'aggregate':
        return grouped(this.estimate(relation.input), relation.groups ?? []);
      case 'join':
        return this.#join(relation);
      case 'union': {
        const inputs = relation.inputs.map((input) => this.estimate(input));
        return { rows: sumOf(inputs, ({ rows }) => rows), domains: inputs[0]?.domains ?? new Map() };
      }
      case 'setOperation':
        return this.estimate(relation.left);
      default: {
        const inputs = inputsOf(relation).map((input) => this.estimate(input));
        const rows = inputs.length === 0 ? UNKNOWN_ROWS : Math.max(...inputs.map((input) => input.rows));
        const factor = relation.kind === 'lateral' ? UNNESTED_ROWS : 1;
        return {
          rows: Math.min(rows * factor, maxRows(this.#plan, relation)),
          domains: inputs[0]?.domains ?? new Map(),
        };
      }
    }
  }

  #filter({ input, predicates }: Filter): Estimate {
    const { rows, domains } = this.estimate(input);
    const sampled = input.kind === 'scan' ? this.#statistics(input.id).selectivity : undefined;
    // Conditions are seldom independent, so each further one counts for less.
    const kept =
      sampled ??
      predicates
        .map(selectivityOf)
        .sort()
        .reduce((all, own, index) => all * own ** (1 / (index + 1)), 1);
    // A condition on a key alone takes values away, which keeps it from counting again on the other side of a join.
    const narrowed = [...domains].map(([name, domain]): [string, Domain] => {
      const own = predicates.filter(
        (predicate) => columnsIn(predicate).length === 1 && columnsIn(predicate)[0] === name,
      );
      const share = kept ** (own.length / predicates.length);
      return [name, domain.values === undefined ? domain : { ...domain, values: Math.max(domain.values * share, 1) }];
    });
    return { rows: rows * kept, domains: new Map(narrowed) };
  }

  #join(join: Join): Estimate {
    const left = this.estimate(join.left);
    if (join.type === 'mark') return left;
    if (join.runtimeFilter) return { ...left, rows: left.rows * join.runtimeFilter.selectivity };
    const right = this.estimate(join.right);
    const selectivity = join.selectivity ?? this.selectivity(join);
    const matches = right.rows * selectivity;
    if (join.type === 'semi') return { ...left, rows: left.rows * Math.min(matches, 1) };
    if (join.type === 'anti') return { ...left, rows: left.rows * Math.max(1 - matches, SELECTIVITY.other) };
    const inner = left.rows * (join.asOf ? 1 : matches);
    const kept = { inner: 0, left: left.rows, right: right.rows, full: Math.max(left.rows, right.rows) }[join.type];
    return { rows: Math.max(inner, kept), domains: new Map([...left.domains, ...right.domains]) };
  }

  /** The share of all pairs of rows that meet a join's conditions. */
  selectivity({ left, right, conditions }: Pick<Join, 'left' | 'right' | 'conditions'>): number {
    const [a, b] = [this.estimate(left), this.estimate(right)];
    const keys = conditions.flatMap((condition) => across(equalityOf(condition), left.columns, right.columns) ?? []);
    const members = keys.map((key) => [memberOf(a, key.left.value), memberOf(b, key.right.value)]);
    return SELECTIVITY.joinCondition ** (conditions.length - keys.length) / compositeValues(members);
  }
}

/** One side's column of a join key. */
export interface KeyMember extends Domain {
  /** Of that side, after its filters. */
  readonly rows: number;
}

export function memberOf(estimate: Estimate, value: Expression): KeyMember {
  return { ...domainOf(estimate, value), rows: estimate.rows };
}

/**
 * The values over which a join key is spread. The smallest domain is taken to lie within the others, as a foreign key
 * lies within its primary key, unless more values than that survive the filters of another side.
 */
export function keyValues(members: readonly KeyMember[]): number {
  const smallest = Math.min(...members.map(({ values, table }) => values ?? table.rows));
  return Math.max(smallest, ...members.map(({ values = 1, rows }) => Math.min(values, rows)));
}

/** For several keys at once, which have no more combinations than the smallest table that holds them all has rows. */
export function compositeValues(keys: readonly (readonly KeyMember[])[]): number {
  const each = keys.map(keyValues);
  const holders = (keys[0] ?? []).filter(({ table }) =>
    keys.every((members) => members.some((member) => member.table === table)),
  );
  const product = each.reduce((all, values) => all * values, 1);
  return Math.max(Math.min(product, ...holders.map(({ table }) => table.rows)), ...each);
}

function domainOf({ rows, domains }: Estimate, value: Expression): Domain {
  const [name = '', ...others] = columnsIn(value);
  const domain = others.length === 0 ? domains.get(name) : undefined;
  if (!domain) return { values: name === '' ? 1 : undefined, table: { rows } };
  return value.kind === 'column' || value.kind === 'cast' ? domain : { ...domain, values: undefined };
}

function grouped(input: Estimate, groups: readonly Column[]): Estimate {
  const byTable = new Map<Domain['table'], number>();
  for (const column of groups) {
    const { table, values = Math.sqrt(table.rows) } = domainOf(input, ref(column));
    byTable.set(table, Math.min((byTable.get(table) ?? 1) * values, table.rows));
  }
  const combinations = [...byTable.values()].reduce((all, values) => all * values, 1);
  const table = { rows: combinations };
  const domains = groups.map((column): [string, Domain] => {
    const { values, table: from } = domainOf(input, ref(column));
    return [column.name, { values, table: values === undefined ? from : table }];
  });
  return { rows: expectedDistinct(combinations, input.rows), domains: new Map(domains) };
}

function selectivityOf(predicate: Expression): number {
  const isEquality = predicate.kind === 'in' || (predicate.kind === 'comparison' && predicate.operator === '=');
  return predicate.kind === 'isNotNull' ? 1 : isEquality ? SELECTIVITY.equality : SELECTIVITY.other;
}
