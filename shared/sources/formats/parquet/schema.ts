import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Part } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import { foldCase } from '../../../sql/names.ts';
import type { Session } from '../../../sql/session.ts';
import { membersOf } from '../../schema/shape.ts';
import type { SourceContext } from '../../source.ts';
import { eachFooter } from './footer.ts';

/** What the objects' footers add to the reader's fields. */
export async function readFields(
  context: SourceContext,
  reader: Reader,
  objects: readonly Part[],
  deadline = Infinity,
): Promise<Field[]> {
  const found = new Map<string, Column>();
  for await (const footer of eachFooter(context, reader, objects)) {
    for (const column of footer.columns) found.set(`${column.name} ${column.type}`, column);
    if (Date.now() > deadline) break;
  }
  return widerFields(context.session, reader.fields, found.values());
}

/** The fields that are new to `known`, or wider than there, with the types that DuckDB's `union_by_name` gives. */
export async function widerFields(
  session: Session,
  known: readonly Field[],
  columns: Iterable<Column>,
): Promise<Field[]> {
  const types = new Map(
    membersOf(known).map(({ name, keys, shape }) => [
      foldCase(name),
      { key: keys[0] ?? name, type: shape.kind === 'typed' ? shape.type : undefined },
    ]),
  );
  const changes = new Map<string, Field>();
  const tried = new Set<string>();
  for (const { name, type } of columns) {
    if (tried.has(`${name} ${type}`)) continue;
    tried.add(`${name} ${type}`);
    const { key, type: before } = types.get(foldCase(name)) ?? { key: name };
    const after = before === undefined || before === type ? type : await unite(session, before, type);
    if (after === before) continue;
    types.set(foldCase(name), { key, type: after });
    changes.set(key, { key, shape: { kind: 'typed', type: after } });
  }
  return [...changes.values()];
}

async function unite(session: Session, a: string, b: string): Promise<string> {
  const select = (type: string): string => `SELECT CAST(NULL AS ${type}) AS value`;
  const [column] = await session.describe(`${select(a)} UNION ALL BY NAME ${select(b)}`).catch(() => []);
  // DuckDB would round every integer past 2^24 to fit a FLOAT.
  if (column?.type === 'FLOAT') return 'DOUBLE';
  return column?.type ?? 'VARCHAR';
}
