import { DuckDBTypeId } from '@duckdb/node-api';
import { UsageError } from '../../errors.ts';
import type { Query } from '../../sql/ast.ts';
import { foldCase, PARAMETER, sameName } from '../../sql/names.ts';
import { parseQuery } from '../../sql/parse.ts';
import { type Json, quoteValue } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { allNodes, isExpression } from '../../sql/walk.ts';

export interface Params {
  readonly values: Readonly<Record<string, Json | undefined>>;
  /** No schema gave them types, so text that spells a number or a truth value may be meant as one. */
  readonly untyped: boolean;
}

/** Puts each `$name`'s value in its place, as a literal. */
export async function fillParameters(session: Session, sql: string, query: Query, params: Params): Promise<string> {
  const names = parametersIn(query);
  if (names.length === 0) return sql;
  const usedAsText = params.untyped ? await textParameters(session, sql) : undefined;

  // The parser does not say where a parameter is. Numbering the candidates shows which are not in strings or comments.
  const numbered = sql.replace(PARAMETER, (_, __, offset) => `$at${offset}`);
  const real = await parseQuery(session, numbered).then(parametersIn, (): string[] => []);
  if (real.length !== names.length || real.some((name) => !name.startsWith('at'))) {
    throw new UsageError('Write each parameter as $name, and give its value with --param name=VALUE.');
  }
  return sql.replace(PARAMETER, (written, name: string, offset) => {
    if (!real.includes(`at${offset}`)) return written;
    const key = Object.keys(params.values).find((other) => sameName(other, name));
    if (key === undefined) throw new UsageError(`${written} has no value. Give one with --param ${name}=VALUE.`);
    const value = params.values[key];
    return typeof value === 'string' && usedAsText && !usedAsText.has(foldCase(name))
      ? asWritten(value)
      : quoteValue(value);
  });
}

function parametersIn(query: Query): string[] {
  return allNodes(query).flatMap((node) => (isExpression(node) && node.class === 'PARAMETER' ? node.identifier : []));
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
  const names = new Set(texts.map((index) => foldCase(statement.parameterName(index))));
  statement.destroySync();
  return names;
}
