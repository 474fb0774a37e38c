/** Finds a table's columns in a data file that may be older than renames, added fields and widened types. */
import { PintailError } from '../../../errors.ts';
import type { TableField, TableType } from '../../../protocol/table.ts';
import { sameName } from '../../../sql/names.ts';
import { quoteName, quoteText } from '../../../sql/quote.ts';
import { sqlType } from '../../tables/types.ts';
import { exactCast, refuseValue } from './cast.ts';
import type { StoredField } from './stored-fields.ts';

export function findStored(field: TableField, stored: readonly StoredField[]): StoredField | undefined {
  return stored.find(({ id, name }) =>
    id !== null && field.id !== undefined ? id === field.id : field.storedNames.some((each) => sameName(each, name)),
  );
}

/** A file in which nothing can be found would be read as rows of NULLs. */
export function checkFieldIds(uri: string, fields: readonly TableField[], stored: readonly StoredField[]): void {
  if (stored.some(({ id }) => id !== null) || fields.some(({ storedNames }) => storedNames.length > 0)) return;
  throw new PintailError(`${uri} has no field ids, and its table has no name mapping to find its columns by.`);
}

/** SQL for one of the table's fields, from the columns of a file or, with `parent`, from a struct in it. */
export function fieldValue(field: TableField, siblings: readonly StoredField[], parent?: string, depth = 0): string {
  const stored = findStored(field, siblings);
  if (!stored) return `CAST(${field.initialDefault ?? 'NULL'} AS ${sqlType(field.type)})`;
  const value = parent === undefined ? quoteName(stored.name) : `struct_extract(${parent}, ${quoteText(stored.name)})`;
  return project(field.type, stored, value, depth);
}

function project(type: TableType, stored: StoredField, value: string, depth: number): string {
  const [first, second] = stored.children;
  const item = `pintail_item${depth}`;
  if (typeof type === 'string') {
    if (stored.kind === 'leaf') return exactCast(value, stored.type, type);
    if (type === 'JSON') return variantAsJson(stored, value);
  } else if (type.kind === 'struct' && stored.kind === 'struct') {
    const fields = type.fields.map(
      (field) => `${quoteName(field.name)} := ${fieldValue(field, stored.children, value, depth)}`,
    );
    return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
  } else if (type.kind === 'list' && stored.kind === 'list' && first) {
    return `list_transform(${value}, lambda ${item}: ${project(type.element, first, item, depth + 1)})`;
  } else if (type.kind === 'map' && stored.kind === 'map' && first && second) {
    const entry = `{'key': ${project(type.key, first, `${item}.key`, depth + 1)}, 'value': ${project(type.value, second, `${item}.value`, depth + 1)}}`;
    return `map_from_entries(list_transform(map_entries(${value}), lambda ${item}: ${entry}))`;
  }
  return `CAST(CASE WHEN ${value} IS NOT NULL THEN ${refuseValue(value)} END AS ${sqlType(type)})`;
}

/** Spark may store a variant as a struct of two blobs, without the annotation by which DuckDB would know it. */
function variantAsJson({ children }: StoredField, value: string): string {
  const bytes = `CAST(${value}.metadata AS BLOB) || CAST(${value}.value AS BLOB)`;
  const unannotated = children.length === 2 ? `CAST(variant_bytes_to_variant(${bytes}) AS JSON)` : refuseValue(value);
  return `CASE WHEN ${value} IS NULL THEN NULL WHEN typeof(${value}) = 'VARIANT' THEN CAST(${value} AS JSON) ELSE ${unannotated} END`;
}
