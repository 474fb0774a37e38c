import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Part } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import { foldCase } from '../../../sql/names.ts';
import type { Session } from '../../../sql/session.ts';
import { membersOf } from '../../schema/shape.ts';
import type { SourceContext } from '../../source.ts';
import { commonType } from './cast.ts';
import { eachFooter } from './footer.ts';

/** What the objects' footers add to the reader's fields. */
export async function readFields(
  context: SourceContext,
  reader: Reader,
  objects: readonly Part[],
  deadline = Infinity,
): Promise<Field[]> {
  if (reader.table) return [];
  const found = new Map<string, Column>();
  for await (const footer of eachFooter(context, reader, objects)) {
    for (const column of footer.columns) found.set(`${column.name} ${column.type}`, column);
    if (Date.now() > deadline) break;
  }
  return widerFields(context.session, reader.fields, found.values());
}

/** The fields that are new to `known`, or wider than there, each with the type that its files have in common. */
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
    const after = before === undefined || before === type ? type : await commonType(session, before, type);
    if (after === before) continue;
    types.set(foldCase(name), { key, type: after });
    changes.set(key, { key, shape: { kind: 'typed', type: after } });
  }
  return [...changes.values()];
}
