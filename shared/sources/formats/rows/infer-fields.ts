import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Session } from '../../../sql/session.ts';
import { type InputColumn, isText } from '../../schema/columns.ts';
import { isAmong, missingWords } from '../../schema/convert.ts';
import { inferShapes } from '../../schema/infer-shapes.ts';
import { headerKey } from '../../schema/names.ts';
import { inferJsonFields } from '../json/infer-fields.ts';

/** Schema inference over `rows`, a tagged stream's query, in which `columns` are `v<first>`, `v<first + 1>`, ... */
export async function inferFields(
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
    const names = open.map(([, { name }]) => headerKey(name));
    const keys = open.flatMap(([, column]) => column.keys);
    const known = reader.fields.map(({ key }) => key);
    const wanted = [isAmong('key', keys), isAmong(FOLDED_KEY, names), `(${discover} AND NOT ${isAmong('key', known)})`];
    return inferJsonFields(session, reader, rows, wanted.join(' OR '), typed ? isAmong(FOLDED_KEY, typed) : 'true');
  }

  const valued = open.filter(([, { name }]) => typed?.includes(headerKey(name)) ?? true);
  if (valued.length === 0) return [];
  const cells = `
    SELECT * FROM (
      SELECT unnest([${valued.map(([index]) => index).join()}]) AS place, false AS quoted,
        unnest([${valued.map(([index]) => `v${first + index}`).join()}]) AS value
      FROM (${rows}))
    WHERE value IS NOT NULL AND NOT ${isAmong('value', missingWords(reader))}`;
  const shapes = await inferShapes(session, cells, reader.options.dateFormat);
  return valued.flatMap(([index, { name, keys }]) => {
    const shape = shapes.get(index);
    return shape ? [{ key: keys[0] ?? name, shape }] : [];
  });
}

/** `headerKey` in SQL. DuckDB's `lower` would fold more than ASCII. */
const FOLDED_KEY = `translate(nfc_normalize(trim(key)), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'abcdefghijklmnopqrstuvwxyz')`;

/** The only columns that can be other than text, if the options narrow them down. */
function typedNames({ format, options: { columns, types = [], allText } }: Reader): string[] | undefined {
  const textual = allText || format === 'text';
  if (!textual && !columns) return undefined;
  const declared = [...(columns ?? []), ...types].filter(({ type }) => (type ? type !== 'VARCHAR' : !textual));
  return declared.map(({ name }) => headerKey(name));
}
