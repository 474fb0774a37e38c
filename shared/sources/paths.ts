import { quoteText } from '../sql/quote.ts';

/** DuckDB takes every path for a glob, so that `a[1].csv` would read `a1.csv`. */
export function literalPath(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}

export function quotePath(path: string): string {
  return quoteText(literalPath(path));
}

export function quotePaths(paths: readonly string[]): string {
  return `[${paths.map(quotePath).join(', ')}]`;
}

/** A list of texts. One JSON text parses far sooner than thousands of literals. */
export function quoteTexts(texts: readonly (string | null)[]): string {
  return `CAST(CAST(${quoteText(JSON.stringify(texts))} AS JSON) AS VARCHAR[])`;
}
