/**
 * Turns a data file's deletes into a condition on its rows. The conditions are bit tests and `NOT IN`, not anti joins,
 * whose sides DuckDB may swap, which would reorder the rows.
 */
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import pMap from 'p-map';
import { messageOf, PintailError } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import type { RowDeletes, TableField } from '../../../protocol/table.ts';
import { quoteName, quoteText } from '../../../sql/quote.ts';
import type { Session } from '../../../sql/session.ts';
import { readBytes } from '../../../stores/objects.ts';
import { quotePath, quotePaths } from '../../paths.ts';
import type { SourceContext } from '../../source.ts';
import { fieldsOf, sqlType } from '../../tables/types.ts';
import { fieldValue, findStored } from './column-mapping.ts';
import { decodeDeletionVector } from './deletion-vector.ts';
import { fetchWhole, openFiles, REQUESTS_AT_ONCE } from './file.ts';
import type { Footer } from './footer.ts';
import { hides } from './runs.ts';
import { readStoredFields, type StoredField } from './stored-fields.ts';

type Vector = Extract<RowDeletes, { kind: 'vector' | 'inline vector' }>;
type Equality = Extract<RowDeletes, { kind: 'equality' }>;

/** The footers, with `live` set where a file has deletes. The deletes are loaded into the session. */
export async function withDeletes(
  context: SourceContext,
  reader: Reader,
  footers: readonly Footer[],
): Promise<Footer[]> {
  const { session } = context;
  const all = footers.flatMap(({ file }) => file.part.deletes ?? []);
  const objects = new Map(all.flatMap((each) => ('file' in each ? [[each.file.uri, each.file]] : [])));
  const files = await openFiles(context, reader, [...objects.values()]);
  await fetchWhole(files);
  const paths = new Map(files.map(({ part, path }) => [part.uri, path]));
  const pathOf = ({ uri }: Part): string => paths.get(uri) ?? uri;
  const vectors = await pMap(
    footers,
    ({ file: { part } }) => {
      const vector = part.deletes?.find((each): each is Vector => !('file' in each));
      return vector && readVector(context, reader, part, vector);
    },
    { concurrency: REQUESTS_AT_ONCE },
  );
  const keyTable = newName(session);
  const keyFiles = await loadKeys(
    session,
    keyTable,
    all.filter((each) => each.kind === 'equality'),
    pathOf,
  );

  const result: Footer[] = [];
  for (const [index, footer] of footers.entries()) {
    const { uri, deletes = [] } = footer.file.part;
    const positions = deletes.filter((each) => each.kind === 'positions');
    const vector = vectors[index];
    const bits = vector
      ? `CAST(unhex('${decode(uri, vector).toString('hex')}') AS BIT)`
      : positions[0] &&
        (await positionBits(
          session,
          positions.map(({ file }) => pathOf(file)),
          positions[0].path,
        ));
    if (bits && hides(footer, 'file_row_number'))
      throw new PintailError(
        `${uri} has deleted rows, which cannot be found since a column is called file_row_number.`,
      );

    const equalities = deletes.filter((each) => each.kind === 'equality');
    const conditions = [
      ...(bits ? [await isUnset(session, bits)] : []),
      ...keyConditions(footer, equalities, keyTable, keyFiles),
    ];
    const storedNames = equalities.flatMap(({ keys }) =>
      keys.flatMap((key) => findStored(key, footer.stored ?? [])?.name ?? []),
    );
    result.push({
      ...footer,
      live:
        conditions.length > 0 ? { sql: conditions.join(' AND '), storedNames: [...new Set(storedNames)] } : undefined,
    });
  }
  return result;
}

function newName(session: Session): string {
  return `pintail_deleted_${basename(session.path())}`;
}

async function readVector({ store }: SourceContext, reader: Reader, part: Part, vector: Vector): Promise<Buffer> {
  if (vector.kind === 'inline vector') return Buffer.from(vector.base64, 'base64');
  const { uri, version, offset, length } = vector;
  const range = { start: offset, end: offset + length };
  const framed = await readBytes(store, uri, { range, version, unsigned: reader.options.unsigned });
  const bytes = framed.subarray(4, -4);
  if (
    framed.length !== length ||
    framed.readUInt32BE(0) !== bytes.length ||
    framed.readUInt32BE(length - 4) !== crc32(bytes)
  )
    throw new PintailError(`${uri} is truncated or damaged: the deletion vector of ${part.uri} fails its checksum.`);
  return bytes;
}

function decode(uri: string, vector: Buffer): Buffer {
  try {
    return decodeDeletionVector(vector);
  } catch (error) {
    throw new PintailError(`The deletion vector of ${uri} cannot be read: ${messageOf(error)}.`);
  }
}

/** SQL for the same bits as a deletion vector gives. Undefined if the files delete nothing from this data file. */
async function positionBits(session: Session, files: readonly string[], path: string): Promise<string | undefined> {
  const rows = `FROM read_parquet(${quotePaths(files)}, hive_partitioning = false, union_by_name = true) WHERE file_path = ${quoteText(path)}`;
  const [found] = await session.rows<{ last: number | null }>(`SELECT CAST(max(pos) AS INTEGER) AS last ${rows}`);
  return typeof found?.last === 'number' ? `(SELECT bitstring_agg(pos, 0, ${found.last}) ${rows})` : undefined;
}

async function isUnset(session: Session, bits: string): Promise<string> {
  const name = newName(session);
  await session.run(`SET VARIABLE ${name} = ${bits}`);
  const variable = `getvariable('${name}')`;
  return `CASE WHEN file_row_number < bit_length(${variable}) THEN get_bit(${variable}, CAST(file_row_number AS INTEGER)) = 0 ELSE true END`;
}

/** Loads each file's keys into one table, and gives the number under which they are there, by URI. */
async function loadKeys(
  session: Session,
  table: string,
  deletes: readonly Equality[],
  pathOf: (file: Part) => string,
): Promise<Map<string, number>> {
  const numbers = new Map<string, number>();
  for (const { file, keys } of deletes) {
    if (numbers.has(file.uri)) continue;
    if (numbers.size === 0) await session.run(`CREATE TEMP TABLE ${table} (file INTEGER, key BLOB)`);
    const stored = await readStoredFields(session, pathOf(file));
    const missing = keys.find((key) => !findStored(key, stored));
    if (missing) throw new PintailError(`${file.uri} deletes rows by "${missing.name}", but has no such column.`);
    await session.run(`
      INSERT INTO ${table} SELECT ${numbers.size}, ${keyOf(keys, stored)}
      FROM read_parquet(${quotePath(pathOf(file))}, hive_partitioning = false)`);
    numbers.set(file.uri, numbers.size);
  }
  return numbers;
}

function keyConditions(
  { file, stored = [] }: Footer,
  deletes: readonly Equality[],
  table: string,
  numbers: ReadonlyMap<string, number>,
): string[] {
  const byKey = new Map<string, (number | undefined)[]>();
  for (const each of deletes) {
    const key = keyOf(each.keys, stored, file.part);
    byKey.set(key, [...(byKey.get(key) ?? []), numbers.get(each.file.uri)]);
  }
  return [...byKey].map(
    ([key, files]) => `${key} NOT IN (SELECT key FROM ${table} WHERE file IN (${files.join(', ')}))`,
  );
}

/** A sort key is never NULL, and is equal where both values are NULL, as an equality delete requires. */
function keyOf(keys: readonly TableField[], stored: readonly StoredField[], part?: Part): string {
  const values = keys.map((key) => {
    const constant = findStored(key, stored) ? undefined : part?.partition?.[key.name];
    if (constant !== undefined)
      return `CAST(${constant === null ? 'NULL' : quoteText(constant)} AS ${sqlType(key.type)})`;
    let value = fieldValue(key, stored);
    for (let [inner] = fieldsOf(key.type); inner; [inner] = fieldsOf(inner.type))
      value = `(${value}).${quoteName(inner.name)}`;
    return value;
  });
  // The empty text makes it a BLOB, where a short key would be a BIGINT.
  return `create_sort_key(${[...values, "''"].map((value) => `${value}, 'ASC NULLS FIRST'`).join(', ')})`;
}
