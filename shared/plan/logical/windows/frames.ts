/** A window function's frame, and the rows of other ranges that it can reach. */
import type { ParsedExpression, WindowCall } from '../../../sql/ast.ts';
import { cast, isConstant } from '../../../sql/expression.ts';
import { print } from '../../../sql/print.ts';
import type { Catalog } from '../catalog.ts';
import { columnsRead, toExpression } from '../expressions.ts';

/** Every task is handed this many rows from both ends of every range. */
const MAX_EDGE_ROWS = 1000;

export interface Bound {
  readonly kind: 'UNBOUNDED' | 'CURRENT ROW' | 'PRECEDING' | 'FOLLOWING';
  readonly offset: ParsedExpression | null;
}

export interface Frame {
  readonly unit: 'ROWS' | 'RANGE' | 'GROUPS';
  readonly start: Bound;
  readonly end: Bound;
  readonly exclude: 'NO OTHERS' | 'CURRENT ROW' | 'GROUP' | 'TIES';
}

const EXCLUSIONS = { NO_OTHER: 'NO OTHERS', CURRENT_ROW: 'CURRENT ROW', GROUP: 'GROUP', TIES: 'TIES' } as const;

export function frameOf(call: WindowCall): Frame {
  const named = (['RANGE', 'GROUPS'] as const).find((unit) => call.start.endsWith(unit) || call.end.endsWith(unit));
  const bound = (name: string, offset: ParsedExpression | null): Bound => {
    if (offset) return { kind: name.includes('PRECEDING') ? 'PRECEDING' : 'FOLLOWING', offset };
    // With no ORDER BY, the current row's peers are all rows.
    const endless = name.startsWith('UNBOUNDED') || (named && call.orders.length === 0);
    return { kind: endless ? 'UNBOUNDED' : 'CURRENT ROW', offset };
  };
  const [start, end] = [bound(call.start, call.start_expr), bound(call.end, call.end_expr)];
  const unit = named && [start, end].some(({ kind }) => kind !== 'UNBOUNDED') ? named : 'ROWS';
  return { unit, start, end, exclude: EXCLUSIONS[call.exclude_clause] };
}

export function offsetsOf({ start, end }: Frame): ParsedExpression[] {
  return [start.offset ?? [], end.offset ?? []].flat();
}

/** Whether it matters which rows are peers, so that no key can be added to the order. */
export function usesPeers({ unit, exclude }: Pick<Frame, 'unit' | 'exclude'>): boolean {
  return unit !== 'ROWS' || exclude === 'GROUP' || exclude === 'TIES';
}

/** As a template, in which `@start` and `@end` are the offsets. */
export function frameText({ unit, start, end, exclude }: Frame): string {
  const text = ({ kind, offset }: Bound, name: string, endless: string): string =>
    offset ? `(${name}) ${kind}` : kind === 'UNBOUNDED' ? `${kind} ${endless}` : kind;
  return `${unit} BETWEEN ${text(start, '@start', 'PRECEDING')} AND ${text(end, '@end', 'FOLLOWING')} EXCLUDE ${exclude}`;
}

/** The largest of these counts of rows, if all are constants within the limit. */
export async function reachOf(catalog: Catalog, counts: readonly ParsedExpression[]): Promise<number | undefined> {
  let reach = 0;
  for (const count of counts) {
    if (columnsRead(catalog, count).length > 0) return undefined;
    const value = await toExpression(catalog, count, []);
    if (!isConstant(value)) return undefined;
    const [row] = await catalog.session.rows<{ n: string | null }>(`SELECT ${print(cast(value, 'BIGINT'))} AS n`);
    reach = Math.max(reach, Math.abs(Number(row?.n)));
  }
  return reach <= MAX_EDGE_ROWS ? reach : undefined;
}
