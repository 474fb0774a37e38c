import { DuckDBTypeId } from '@duckdb/node-api';
import { UsageError } from '../../errors.ts';
import type { Query } from '../../sql/ast.ts';
import { type Json, quoteValue } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { allNodes, fold, isExpression, sameName } from '../../sql/walk.ts';

export interface Params {
  readonly values: Readonly<Record<string, Json | undefined>>;
  /** No schema gave them types, so text that spells a number or a truth value may be meant as one. */
  readonly untyped: boolean;
}

/** Puts each `$name`'s value in its place, as a literal. The parser says where they are, so strings are left alone. */
export async function fillParameters(session: Session, sql: string, query: Query, params: Params): Promise<string> {
  const uses = allNodes(query).flatMap((node) => (isExpression(node) && node.class === 'PARAMETER' ? [node] : []));
  if (uses.length === 0) return sql;
  const usedAsText = params.untyped ? await textParameters(session, sql) : undefined;

  const places = new Map(uses.map((use) => [use.query_location, use.identifier]));
  let bytes = Buffer.from(sql);
  for (const [start, name] of [...places].sort(([a], [b]) => b - a)) {
    const end = start + Buffer.byteLength(`$${name}`);
    if (!sameName(bytes.toString('utf8', start, end), `$${name}`)) {
      throw new UsageError('Write each parameter as $name, and give its value with --param name=VALUE.');
    }
    const key = Object.keys(params.values).find((other) => sameName(other, name));
    if (key === undefined) throw new UsageError(`$${name} has no value. Give one with --param ${name}=VALUE.`);
    const value = params.values[key];
    const guess = typeof value === 'string' && usedAsText && !usedAsText.has(fold(name));
    bytes = Buffer.concat([
      bytes.subarray(0, start),
      Buffer.from(guess ? asWritten(value) : quoteValue(value)),
      bytes.subarray(end),
    ]);
  }
  return bytes.toString();
}

/** `2.50` is what it would be if it were typed into the query. `007` is text. */
function asWritten(text: string): string {
  if (text === 'true' || text === 'false') return text;
  if (!/^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text)) return quoteValue(text);
  // A bare integer in ORDER BY would be a position.
  return /^-?\d{1,15}$/.test(text) ? quoteValue(Number(text)) : `(${text})`;
}

/** The parameters that the query compares with text, or passes where text is wanted. */
async function textParameters(session: Session, sql: string): Promise<Set<string>> {
  const statement = await session.connection.prepare(sql).catch(() => undefined);
  if (!statement) return new Set();
  const indices = Array.from({ length: statement.parameterCount }, (_, index) => index + 1);
  const texts = indices.filter((index) => statement.parameterTypeId(index) === DuckDBTypeId.VARCHAR);
  const names = new Set(texts.map((index) => fold(statement.parameterName(index))));
  statement.destroySync();
  return names;
}
