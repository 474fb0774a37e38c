/** A rough reading of unfinished SQL, for the editor's hints. What a query means is decided by the engine alone. */

export interface Token {
  readonly kind: 'word' | 'quoted' | 'string' | 'parameter' | 'symbol';
  /** Without its quotes or its `$`. */
  readonly value: string;
  readonly from: number;
  readonly to: number;
}

const TOKEN =
  /--.*|\/\*[\s\S]*?(?:\*\/|$)|'((?:[^']|'')*)'|"((?:[^"]|"")*)"|\$([\p{L}\d_]+)(?![\p{L}\d_$])|([\p{L}\d_]+)|(\S)/gu;

export function tokensOf(sql: string): Token[] {
  return [...sql.matchAll(TOKEN)].flatMap((match): Token[] => {
    const [text, string, quoted, parameter, word, symbol] = match;
    const place = { from: match.index, to: match.index + text.length };
    if (string !== undefined) return [{ kind: 'string', value: string.replaceAll("''", "'"), ...place }];
    if (quoted !== undefined) return [{ kind: 'quoted', value: quoted.replaceAll('""', '"'), ...place }];
    if (parameter !== undefined) return [{ kind: 'parameter', value: parameter, ...place }];
    if (word !== undefined) return [{ kind: 'word', value: word, ...place }];
    return symbol === undefined ? [] : [{ kind: 'symbol', value: symbol, ...place }];
  });
}

export function parametersOf(sql: string): string[] {
  return [...new Set(tokensOf(sql).flatMap(({ kind, value }) => (kind === 'parameter' ? value : [])))];
}

/** A table that the query seems to read. */
export interface Mention {
  /** The table's name, or its path. */
  readonly name: string;
  /** As written, so that `FROM ${source}` is a query. */
  readonly source: string;
  readonly isFile: boolean;
  /** The word after it, which may be its alias. */
  readonly alias: string | undefined;
}

export function mentionsOf(sql: string): Mention[] {
  const tokens = tokensOf(sql);
  return tokens.flatMap((token, at): Mention[] => {
    const before = tokens[at - 1]?.value ?? '';
    const isCall = /^(read_\w+|parquet_scan)$/i.test(token.value) && tokens[at + 1]?.value === '(';
    const isPath = token.kind === 'string' && /[./]/.test(token.value);
    if (!isCall && (token.kind === 'symbol' || !(/^(from|join|describe|summarize)$/i.test(before) || before === ',')))
      return [];
    // After a comma, a string is far more often a value than a file.
    if (before === ',' && isPath && !/\.(csv|tsv|jsonl?|ndjson|parquet|gz|zst)$/i.test(token.value)) return [];
    const end = isCall ? closingOf(tokens, at + 1) : at;
    const last = tokens[end];
    if (!last) return [];
    const next = tokens[end + 1]?.value.toLowerCase() === 'as' ? tokens[end + 2] : tokens[end + 1];
    const name = isCall
      ? (tokens.slice(at, end).find(({ kind }) => kind === 'string')?.value ?? token.value)
      : token.value;
    return [{ name, source: sql.slice(token.from, last.to), isFile: isCall || isPath, alias: next?.value }];
  });
}

/** The index of the bracket that closes the one at `open`, or -1. */
function closingOf(tokens: readonly Token[], open: number): number {
  let depth = 0;
  return tokens.findIndex(({ kind, value }, at) => {
    if (at >= open && kind === 'symbol') depth += Number(value === '(') - Number(value === ')');
    return at > open && depth === 0;
  });
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
