import type { ParsedExpression } from '../../sql/ast.ts';
import { conjunction } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import type { Comparison, Expression } from '../../sql/expression.ts';
import { columnsIn, compare, isConstant, isVolatile, literal, sameExpression } from '../../sql/expression.ts';
import { isVolatileCall } from '../../sql/functions.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { type BoundType, boundExpressions, collationOf, describeSql } from './describe.ts';
import { overNoRows, toExpressions } from './expressions.ts';

/** How DuckDB parses `true`, which is also the condition of a cross join. */
const TRUE: Expression = { kind: 'cast', operands: [literal('t')], type: 'BOOLEAN' };

/** The parts of a condition that must all hold. What every arm of an OR demands is one of them. */
export function conjunctsOf(condition: ParsedExpression | null): ParsedExpression[] {
  if (!condition) return [];
  if (condition.class !== 'CONJUNCTION') return [condition];
  if (condition.type === 'CONJUNCTION_AND') return condition.children.flatMap(conjunctsOf);
  if (contains(condition, isVolatileCall)) return [condition];
  const arms = condition.children.map(conjunctsOf);
  const isCommon = (part: ParsedExpression): boolean =>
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
  conditions: readonly ParsedExpression[],
  available: readonly Column[],
): Promise<Expression[]> {
  const predicates: Expression[] = [];
  for (const predicate of await toExpressions(catalog, conditions, available)) {
    if (sameExpression(predicate, TRUE)) continue;
    predicates.push(await withKeyType(catalog, predicate));
  }
  return predicates;
}

async function withKeyType(catalog: Catalog, predicate: Expression): Promise<Expression> {
  if (predicate.kind === 'between') {
    const [value, min, max] = predicate.operands;
    const low = await orderTypeOf(catalog, compare(value, '>=', min));
    const high = low && (await orderTypeOf(catalog, compare(value, '<=', max)));
    return high && low.type === high.type && low.collation === high.collation
      ? { ...predicate, orderedAs: low }
      : predicate;
  }
  if (predicate.kind !== 'comparison') return predicate;
  const { operator } = predicate;
  const comparedAs = ['=', 'IS NOT DISTINCT FROM'].includes(operator) && (await keyTypeOf(catalog, predicate));
  const orderedAs = ['<', '<=', '>', '>='].includes(operator) && (await orderTypeOf(catalog, predicate));
  return { ...predicate, ...(comparedAs && { comparedAs }), ...(orderedAs && { orderedAs }) };
}

/** Integers are widened, so that the two ends of a band have one type. */
async function orderTypeOf(catalog: Catalog, comparison: Comparison): Promise<Comparison['orderedAs']> {
  const key = await keyTypeOf(catalog, comparison);
  if (!key || /^(STRUCT|MAP|UNION|"NULL")|\]$/.test(key.type)) return undefined;
  return /^U?(TINYINT|SMALLINT|INTEGER)$/.test(key.type) ? { type: 'BIGINT' } : key;
}

/** Equal keys of different types hash apart, so both sides are given the type in which DuckDB compares them. */
async function keyTypeOf(catalog: Catalog, comparison: Comparison): Promise<Comparison['comparedAs']> {
  const { operands } = comparison;
  if (isVolatile(comparison) || columnsIn(comparison).length < 2 || operands.some(isConstant)) return undefined;
  const plain = operands.flatMap((operand) => (operand.kind === 'column' && catalog.column(operand.name)) || []);
  const isKnown = plain.length === 2 && plain.every(({ type }) => type !== NULL_TYPE);
  const [a, b] = isKnown ? plain : await describeSql(catalog, overNoRows(catalog, operands));
  if (!a || !b) return undefined;

  let type: string | undefined = a.type;
  if (a.type !== b.type) {
    const [bound] = await boundExpressions(catalog, overNoRows(catalog, [comparison])).catch(() => []);
    type = plainType(bound?.left?.return_type);
  }
  const collation = type === 'VARCHAR' ? (a.collation ?? b.collation) : undefined;
  return type === undefined ? undefined : { type, ...(collation && { collation }) };
}

/** Undefined for types with parts, which are then not used as keys. */
function plainType(type: BoundType | undefined): string | undefined {
  if (type?.id === 'DECIMAL') return `DECIMAL(${type.type_info?.width},${type.type_info?.scale})`;
  return !type?.type_info || collationOf(type) || type.id === 'VARCHAR' ? type?.id : undefined;
}
