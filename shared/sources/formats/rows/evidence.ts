import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Session } from '../../../sql/session.ts';
import { type InputColumn, isText } from '../../schema/columns.ts';
import { isAmong, missingWords } from '../../schema/convert.ts';
import { shapesOfCells } from '../../schema/evidence.ts';
import { foldName } from '../../schema/names.ts';
import { fieldsOfRecords } from '../json/evidence.ts';

/** What tagged raw `rows` show of the `columns`, which are theirs from `v<first>` on. */
export async function evidenceOf(
  session: Session,
  reader: Reader,
  rows: string,
  columns: readonly InputColumn[],
  { first, discover }: { readonly first: number; readonly discover: boolean },
): Promise<Field[]> {
  const typed = typedNames(reader);
  const open = [...columns.entries()].filter(([, column]) => !isText(reader, column));
  if (reader.format === 'json') {
    if (open.length === 0 && !discover) return [];
    const names = open.map(([, { name }]) => foldName(name));
    const keys = open.flatMap(([, column]) => column.keys);
    const known = reader.fields.map(({ key }) => key);
    const wanted = [isAmong('key', keys), isAmong(FOLDED_KEY, names), `(${discover} AND NOT ${isAmong('key', known)})`];
    return fieldsOfRecords(session, reader, rows, wanted.join(' OR '), typed ? isAmong(FOLDED_KEY, typed) : 'true');
  }

  const valued = open.filter(([, { name }]) => typed?.includes(foldName(name)) ?? true);
  if (valued.length === 0) return [];
  const cells = `
    SELECT * FROM (
      SELECT unnest([${valued.map(([index]) => index).join()}]) AS place, false AS quoted,
        unnest([${valued.map(([index]) => `v${first + index}`).join()}]) AS value
      FROM (${rows}))
    WHERE value IS NOT NULL AND NOT ${isAmong('value', missingWords(reader))}`;
  const shapes = await shapesOfCells(session, cells, reader.options.dateFormat);
  return valued.flatMap(([index, { name, keys }]) => {
    const shape = shapes.get(index);
    return shape ? [{ key: keys[0] ?? name, shape }] : [];
  });
}

const FOLDED_KEY = 'lower(nfc_normalize(trim(key)))';

/** The only columns that can be other than text, if the options narrow them down. */
function typedNames({ format, options: { columns, types = [], allText } }: Reader): string[] | undefined {
  const textual = allText || format === 'text';
  if (!textual && !columns) return undefined;
  const declared = [...(columns ?? []), ...types].filter(({ type }) => (type ? type !== 'VARCHAR' : !textual));
  return declared.map(({ name }) => foldName(name));
}
