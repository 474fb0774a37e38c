import type { ParsedExpression, Select, Star } from '../../sql/ast.ts';
import { columnRef, select } from '../../sql/build.ts';
import { sameName } from '../../sql/names.ts';
import { findIn, fingerprint, replaceIn } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery } from './describe.ts';
import type { Scope, ScopeColumn } from './scope.ts';
import { requireKnown, Unsupported } from './unsupported.ts';

/** One item of a select list. `column` is set if it came from a star, and so needs no resolving. */
export interface Item {
  readonly expression: ParsedExpression;
  readonly column?: ScopeColumn;
}

/** The select list with `*` and `COLUMNS(...)` written out. */
export async function expandStars(catalog: Catalog, node: Select, scope: Scope): Promise<Item[]> {
  const items: Item[] = [];
  for (const expression of node.select_list) {
    const stars = findIn([expression], (part): part is Star => part.class === 'STAR');
    const [star] = stars;
    if (!star) items.push({ expression });
    else if (star === expression && !star.expr && !star.alias) items.push(...expandStar(star, scope));
    else items.push(...(await expandColumns(catalog, node, expression, stars)));
  }
  return items;
}

function expandStar(star: Star, scope: Scope): Item[] {
  requireKnown(star);
  const all = star.relation_name
    ? scope.qualified.filter(({ table }) => sameName(table, star.relation_name))
    : scope.visible;
  const merged = !star.relation_name && scope.visible.length !== scope.qualified.length;
  if (all.length === 0 || (merged && star.qualified_exclude_list.length + star.rename_list.length > 0)) {
    throw new Unsupported('no rule covers this form of *');
  }
  const names = (column: ScopeColumn) => (name: { table: string; column: string }) =>
    sameName(name.column, column.name) && (!name.table || sameName(name.table, column.table));
  return all
    .filter((column) => !star.exclude_list.some((name) => sameName(name, column.name)))
    .filter((column) => !star.qualified_exclude_list.some(names(column)))
    .map((column) => {
      const replacement = star.replace_list.find(({ key }) => sameName(key, column.name));
      if (replacement) return { expression: { ...replacement.value, alias: replacement.key } };
      const alias = star.rename_list.find(({ key }) => names(column)(key))?.value ?? '';
      return { expression: { ...columnRef(column.name), alias }, column };
    });
}

/** DuckDB says which columns match, and what each result is called. */
async function expandColumns(
  catalog: Catalog,
  node: Select,
  expression: ParsedExpression,
  stars: Star[],
): Promise<Item[]> {
  const [star] = stars;
  const unpacks = findIn([expression], (part) => part.type === 'OPERATOR_UNPACK').length > 0;
  const alike = new Set(stars.map(fingerprint)).size === 1;
  if (!star?.columns || unpacks || !alike || star.replace_list.length + star.rename_list.length > 0) {
    throw new Unsupported('no rule covers this form of * or COLUMNS');
  }
  // A name that is used twice comes back with a suffix, or is ambiguous: either way resolving it throws `Unsupported`.
  const matched = await describeQuery(catalog, select([{ ...star, alias: '' }], node.from_table));
  const results = await describeQuery(catalog, select([expression], node.from_table));
  return matched.map(({ name }, index) => {
    const reference = { ...columnRef(name), column_names: [star.relation_name, name].filter(Boolean) };
    const expanded = replaceIn(expression, (part) => (part.class === 'STAR' ? reference : undefined));
    return { expression: { ...expanded, alias: results[index]?.name ?? '' } };
  });
}
