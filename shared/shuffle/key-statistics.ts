/** The least and the greatest value of a join's key on one side. Rows of the other side that lie outside cannot match. */
import type { Column } from '../sql/column.ts';
import { quoteText } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';

/** Ordered simply, and restored exactly from their text. */
const SPANNED_TYPES = /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|DECIMAL\(.*|DATE|TIMESTAMP( WITH TIME ZONE)?)$/;

interface End {
  readonly text: string;
  /** Its sort key in hex, by which ends are compared without DuckDB. */
  readonly order: string;
}

export interface Span {
  readonly least: End;
  readonly most: End;
}

/** By the key's SQL. A key that was always NULL is left out. */
export type Spans = Readonly<Record<string, Span>>;

export function hasSpan({ type }: Pick<Column, 'type'>): boolean {
  return SPANNED_TYPES.test(type);
}

export async function measureSpans(session: Session, rows: string, keys: readonly string[]): Promise<Spans> {
  const end = (value: string): string =>
    `{text: CAST(${value} AS VARCHAR), "order": hex(create_sort_key(${value}, 'ASC NULLS LAST'))}`;
  const items = keys.map(
    (key, index) =>
      `CASE WHEN min(${key}) IS NOT NULL THEN {least: ${end(`min(${key})`)}, most: ${end(`max(${key})`)}} END AS "${index}"`,
  );
  const [found] = await session.rows<Record<number, Span | null>>(`SELECT ${items.join(', ')} FROM (${rows})`);
  return Object.fromEntries(keys.flatMap((key, index) => (found?.[index] ? [[key, found[index]]] : [])));
}

export function mergeSpans(all: readonly (Spans | undefined)[]): Spans {
  const merged: Record<string, Span> = {};
  for (const [key, span] of all.flatMap((spans) => Object.entries(spans ?? {}))) {
    const { least, most } = merged[key] ?? span;
    merged[key] = {
      least: span.least.order < least.order ? span.least : least,
      most: span.most.order > most.order ? span.most : most,
    };
  }
  return merged;
}

/** DuckDB's optimizer fails on a comparison of a date with an infinite timestamp. */
export function isBounded({ least, most }: Span): boolean {
  return ![least, most].some(({ text }) => text.endsWith('infinity'));
}

export function withinSpan(key: string, type: string, { least, most }: Span): string {
  const literal = ({ text }: End): string => `CAST(${quoteText(text)} AS ${type})`;
  return `${key} BETWEEN ${literal(least)} AND ${literal(most)}`;
}
