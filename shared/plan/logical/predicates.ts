import type { Comparison, Expression } from '../../sql/ast.ts';
import { conjunction } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { printExpressions } from '../../sql/parse.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { type BoundType, bindExpressions, bindSql, collationOf } from './describe.ts';
import { asColumn, columnsIn, overNoRows, toFormulas } from './expressions.ts';
import { isVolatile } from './functions.ts';
import type { Equality, Predicate } from './relation.ts';

type Bound = NonNullable<Predicate['bounds']>[number];

export const OPERATORS: Readonly<Record<string, string>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
};

const MIRRORED: Readonly<Record<string, Bound['operator']>> = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** The parts of a condition that must all hold. What every arm of an OR demands is one of them. */
export function conjunctsOf(condition: Expression | null): Expression[] {
  if (!condition) return [];
  if (condition.class !== 'CONJUNCTION') return [condition];
  if (condition.type === 'CONJUNCTION_AND') return condition.children.flatMap(conjunctsOf);
  if (contains(condition, isVolatile)) return [condition];
  const arms = condition.children.map(conjunctsOf);
  const isCommon = (part: Expression): boolean =>
    arms.every((arm) => arm.some((other) => fingerprint(other) === fingerprint(part)));
  const common = arms[0]?.filter(isCommon) ?? [];
  if (common.length === 0) return [condition];
  const rests = arms.map((arm) => arm.filter((part) => !isCommon(part)));
  if (rests.some((rest) => rest.length === 0)) return common;
  const either = rests.map((rest) => conjunction('AND', rest));
  return [...common, conjunction('OR', either)];
}

export async function toPredicates(
  catalog: Catalog,
  conditions: readonly Expression[],
  available: readonly Column[],
): Promise<Predicate[]> {
  const formulas = await toFormulas(catalog, conditions, available);
  const predicates: Predicate[] = [];
  for (const [index, formula] of formulas.entries()) {
    const condition = conditions[index];
    if (!condition || formula.volatile) predicates.push(formula);
    else if (formula.uses.length === 1) predicates.push({ ...formula, bounds: await boundsOf(catalog, condition) });
    else if (condition.class !== 'COMPARISON') predicates.push(formula);
    else predicates.push({ ...formula, equality: await equalityOf(catalog, condition, available) });
  }
  return predicates.filter((predicate) => predicate.sql !== "CAST('t' AS BOOLEAN)");
}

/** Equal keys of different types hash apart, so each side is given the type in which DuckDB compares them. */
async function equalityOf(
  catalog: Catalog,
  comparison: Comparison,
  available: readonly Column[],
): Promise<Equality | undefined> {
  const nullsMatch = comparison.type === 'COMPARE_NOT_DISTINCT_FROM';
  if (!nullsMatch && comparison.type !== 'COMPARE_EQUAL') return undefined;
  const [left, right, whole] = await toFormulas(catalog, [comparison.left, comparison.right, comparison], available);
  if (!left?.uses.length || !right?.uses.length || !whole) return undefined;

  const [a, b] = await bindSql(catalog, overNoRows(catalog, [left, right]));
  if (!a || !b) return undefined;
  let type: string | undefined = a.type;
  if (a.type !== b.type) {
    const [bound] = await bindExpressions(catalog, overNoRows(catalog, [whole])).catch(() => []);
    type = plainType(bound?.left?.return_type);
  }
  if (!type) return undefined;
  const collation = type === 'VARCHAR' ? (a.collation ?? b.collation) : undefined;
  return { left: { value: left, type, collation }, right: { value: right, type, collation }, nullsMatch };
}

/** Undefined for types with parts, which are then not used as keys. */
function plainType(type: BoundType | undefined): string | undefined {
  if (type?.id === 'DECIMAL') return `DECIMAL(${type.type_info?.width},${type.type_info?.scale})`;
  return !type?.type_info || collationOf(type) || type.id === 'VARCHAR' ? type?.id : undefined;
}

async function boundsOf(catalog: Catalog, condition: Expression): Promise<Bound[]> {
  if (contains(condition, (part) => part.class === 'COLLATE')) return [];
  const found: [string | undefined, Expression][] = [];
  if (condition.class === 'BETWEEN' && asColumn(catalog, condition.input)) {
    found.push(['>=', condition.lower], ['<=', condition.upper]);
  } else if (condition.class === 'COMPARISON') {
    const operator = OPERATORS[condition.type] ?? '';
    if (asColumn(catalog, condition.left)) found.push([operator, condition.right]);
    if (asColumn(catalog, condition.right)) found.push([MIRRORED[operator], condition.left]);
  }
  const usable = found.filter(
    ([operator = '', value]) => operator in MIRRORED && columnsIn(catalog, value).length === 0,
  );
  const values = await printExpressions(
    catalog.session,
    usable.map(([, value]) => value),
  );
  return values.map((value, index) => ({ operator: usable[index]?.[0] as Bound['operator'], value }));
}
