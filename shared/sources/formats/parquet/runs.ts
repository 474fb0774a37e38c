import { foldCase } from '../../../sql/names.ts';
import type { Footer } from './footer.ts';
import type { RowGroup } from './row-groups.ts';

/** Files of one schema, or adjacent row groups of one file: what a single `read_parquet` reads. */
export interface Run {
  readonly footers: Footer[];
  /** The first file's place among the parts. */
  readonly index: number;
  readonly rows?: { readonly from: number; to: number };
  /** Replaces DuckDB's own estimate. */
  readonly estimatedRows?: number;
}

/** A stored column hides the one of the same name that DuckDB would supply. */
export function hides({ storedNames }: Footer, virtual: 'file_row_number' | 'file_index'): boolean {
  return storedNames.some((name) => foldCase(name) === virtual);
}

export function addWhole(runs: Run[], footer: Footer, index: number): void {
  const last = runs.at(-1);
  const adjacent = last && !last.rows && last.index + last.footers.length === index && !hides(footer, 'file_index');
  if (adjacent && layoutOf(last.footers[0]) === layoutOf(footer)) last.footers.push(footer);
  else runs.push({ footers: [footer], index });
}

/** Equal for files that one query can read. */
function layoutOf(footer: Footer | undefined): string {
  return JSON.stringify([footer?.stored, footer?.columns, footer?.live]);
}

export function addGroups(runs: Run[], footer: Footer, index: number, groups: readonly RowGroup[]): void {
  for (const { firstRow, rows } of groups) {
    const last = runs.at(-1);
    if (last?.index === index && last.rows?.to === firstRow) last.rows.to += rows;
    else runs.push({ footers: [footer], index, rows: { from: firstRow, to: firstRow + rows } });
  }
}

/** Balanced, since DuckDB limits how deep a query may nest. */
export function unionAll(queries: readonly string[]): string {
  if (queries.length === 1) return queries.join();
  const half = queries.length >> 1;
  return `(${unionAll(queries.slice(0, half))}) UNION ALL (${unionAll(queries.slice(half))})`;
}
