import type { ParsedExpression, Query, TableRef } from './ast.ts';

/** Any object in a syntax tree. */
export type Node = Readonly<Record<string, unknown>>;

export function isExpression(node: object): node is ParsedExpression {
  return 'class' in node;
}

export function isTableRef(node: object): node is TableRef {
  return 'sample' in node && 'alias' in node;
}

export function isQuery(node: object): node is Query {
  return 'cte_map' in node;
}

/** Copies `node`, passing each object directly below it (or in its arrays) through `change`. */
export function mapNodes<T extends object>(node: T, change: (child: Node) => unknown): T {
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    return typeof value === 'object' && value !== null ? change(value as Node) : value;
  };
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, visit(value)])) as T;
}

/** Top down, through subqueries too: what `replace` returns is not searched again, and `undefined` means look further. */
export function replaceNodes<T extends object>(root: T, replace: (node: Node) => object | undefined): T {
  return (replace(root as Node) ?? mapNodes(root, (child) => replaceNodes(child, replace))) as T;
}

/** `root` and every object below it, through subqueries too. */
export function allNodes(root: object): Node[] {
  const found: Node[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    if (!Array.isArray(value)) found.push(value as Node);
    Object.values(value).forEach(visit);
  };
  visit(root);
  return found;
}

/** The first part of every column's name in the tree, through subqueries too. */
export function namesIn(root: object): Set<string> {
  const references = allNodes(root).flatMap((node) =>
    isExpression(node) && node.class === 'COLUMN_REF' ? [node] : [],
  );
  return new Set(references.map((reference) => reference.column_names[0] ?? ''));
}

/** Copies an expression with its operands changed. A subquery's body is not an operand. */
export function mapOperands<T extends ParsedExpression>(
  expression: T,
  change: (operand: ParsedExpression) => ParsedExpression,
): T {
  const visit = (node: Node): unknown => {
    if (isExpression(node)) return change(node);
    return isQuery(node) ? node : mapNodes(node, visit);
  };
  return mapNodes(expression, visit);
}

/** Top down: what `replace` returns is not searched again, and `undefined` means look further. */
export function replaceIn(
  expression: ParsedExpression,
  replace: (part: ParsedExpression) => ParsedExpression | undefined,
): ParsedExpression {
  const replacement = replace(expression);
  if (!replacement) return mapOperands(expression, (operand) => replaceIn(operand, replace));
  // The alias of an operand is the name of a named argument.
  return replacement.alias === expression.alias ? replacement : { ...replacement, alias: expression.alias };
}

/** The outermost parts of the expressions that pass `test`. */
export function findIn<T extends ParsedExpression>(
  roots: readonly ParsedExpression[],
  test: (part: ParsedExpression) => part is T,
): T[];
export function findIn(
  roots: readonly ParsedExpression[],
  test: (part: ParsedExpression) => boolean,
): ParsedExpression[];
export function findIn(
  roots: readonly ParsedExpression[],
  test: (part: ParsedExpression) => boolean,
): ParsedExpression[] {
  const found: ParsedExpression[] = [];
  const visit = (part: ParsedExpression): ParsedExpression => {
    if (test(part)) found.push(part);
    else mapOperands(part, visit);
    return part;
  };
  roots.forEach(visit);
  return found;
}

export function contains(root: ParsedExpression, test: (part: ParsedExpression) => boolean): boolean {
  return findIn([root], test).length > 0;
}

/** Equal for expressions that are written alike, whatever they are named. */
export function fingerprint(expression: ParsedExpression): string {
  return canonical({ ...expression, alias: '' });
}

/** JSON that depends neither on the order of fields nor on how a resolved name was written. */
export function canonical(node: object): string {
  return JSON.stringify(node, (_, value) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries({ ...value, written: undefined }).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}

export function uniqueParts<T extends ParsedExpression>(parts: readonly T[]): T[] {
  return [...new Map(parts.map((part) => [fingerprint(part), part])).values()];
}

/** Replaces each of `parts`, wherever it is written, with its counterpart. */
export function substitution(
  parts: readonly ParsedExpression[],
  replacements: readonly ParsedExpression[],
): (part: ParsedExpression) => ParsedExpression | undefined {
  const byFingerprint = new Map(parts.map((part, index) => [fingerprint(part), replacements[index]]));
  const classes = new Set(parts.map((part) => part.class));
  return (part) => (classes.has(part.class) ? byFingerprint.get(fingerprint(part)) : undefined);
}
