import { PintailError } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Field, Shape } from '../../../protocol/shape.ts';
import type { Session } from '../../../sql/session.ts';
import { MAX_COLUMNS } from '../../limits.ts';
import { isAmong } from '../../schema/convert.ts';
import { inferShapes } from '../../schema/infer-shapes.ts';
import { headerKey } from '../../schema/names.ts';
import { MAX_STRUCT_FIELDS, mergeShapes, TEXT, UNKNOWN } from '../../schema/shape.ts';

/** The time that DuckDB takes over a nested expression doubles with each level, so deeper values stay text. */
const TYPED_LEVELS = 12;

/** One path into the records. `key` is null for the items of a list or a map. */
interface Place {
  readonly place: number;
  readonly parent: number;
  readonly key: string | null;
  readonly listed: boolean;
  readonly objects: boolean;
  readonly lists: boolean;
}

/**
 * The shapes of the records' fields, found a level at a time. `records` is a query for `entries`, each record as a
 * map. `wanted` and `valued` are conditions on `key`: which fields to report, and of which to look at the values.
 */
export async function inferJsonFields(
  session: Session,
  reader: Reader,
  records: string,
  wanted: string,
  valued: string,
): Promise<Field[]> {
  const places: Place[] = [];
  const variants = new Set<number>();
  const deepest = new Set<number>();
  await session.run(`CREATE OR REPLACE TEMP TABLE pintail_cells (place INTEGER, value VARCHAR, quoted BOOLEAN)`);
  let level = `
    SELECT * REPLACE (CASE WHEN ${valued} THEN value END AS value) FROM (
      SELECT -1 AS parent, row_number() OVER () AS owner, false AS listed, unnest(map_entries(entries), max_depth := 2)
      FROM (${records})) WHERE ${wanted}`;

  for (let depth = 1; ; depth++) {
    const found = await readLevel(session, reader, level, places.length);
    places.push(...found);
    for (const place of await caseSensitiveAmong(session, found)) variants.add(place);
    if (depth === TYPED_LEVELS) for (const { place } of found) deepest.add(place);
    if (depth === TYPED_LEVELS || !found.some(({ objects, lists }) => objects || lists)) break;
    level = `
      SELECT place AS parent, rowid AS owner, false AS listed,
        unnest(map_entries(CAST(value AS MAP(VARCHAR, JSON))), max_depth := 2)
      FROM pintail_level WHERE starts_with(value, '{')
      UNION ALL
      SELECT place, rowid, true, NULL, unnest(CAST(value AS JSON[])) FROM pintail_level WHERE starts_with(value, '[')`;
  }

  const values = await inferShapes(session, 'FROM pintail_cells', reader.options.dateFormat);
  await session.run(
    'DROP TABLE pintail_cells; DROP TABLE pintail_level; DROP TABLE pintail_found; DROP TABLE pintail_places',
  );
  const children = new Map<number, Place[]>();
  for (const place of places) children.set(place.parent, [...(children.get(place.parent) ?? []), place]);
  const fieldsOf = (parent: number): Field[] =>
    (children.get(parent) ?? []).flatMap((child) =>
      child.key === null ? [] : [{ key: child.key, shape: shapeOf(child), caseSensitive: variants.has(child.place) }],
    );
  const shapeOf = ({ place, objects, lists }: Place): Shape => {
    if (deepest.has(place) && (objects || lists)) return TEXT;
    const itemOf = (listed: boolean): Shape | undefined => {
      const child = children.get(place)?.find((other) => other.key === null && other.listed === listed);
      return child && shapeOf(child);
    };
    const mapItem = itemOf(false);
    const shapes: Shape[] = [values.get(place) ?? UNKNOWN];
    if (lists) shapes.push({ kind: 'list', item: itemOf(true) ?? UNKNOWN });
    if (objects) shapes.push(mapItem ? { kind: 'map', item: mapItem } : { kind: 'struct', fields: fieldsOf(place) });
    return shapes.reduce(mergeShapes);
  };
  return fieldsOf(-1);
}

/** Numbers the level's places from `next`, keeps its plain values, and leaves it in `pintail_level`. */
async function readLevel(session: Session, reader: Reader, level: string, next: number): Promise<Place[]> {
  const text = `CASE WHEN quoted THEN value ->> '$' ELSE CAST(value AS VARCHAR) END`;
  await session.run(`
    CREATE OR REPLACE TEMP TABLE pintail_found AS ${level};
    UPDATE pintail_found SET key = NULL WHERE parent IN (
      SELECT parent FROM pintail_found WHERE parent >= 0 GROUP BY parent HAVING count(DISTINCT key) > ${MAX_STRUCT_FIELDS});
    CREATE OR REPLACE TEMP TABLE pintail_places AS
      SELECT CAST(${next} - 1 + row_number() OVER (ORDER BY min(rowid)) AS INTEGER) AS place, parent, listed, key,
        bool_or(starts_with(value, '{')) AS objects, bool_or(starts_with(value, '[')) AS lists
      FROM pintail_found GROUP BY parent, listed, key;
    CREATE OR REPLACE TEMP TABLE pintail_level AS
      SELECT place, owner, value FROM pintail_found AS f JOIN pintail_places AS p
        ON f.parent = p.parent AND f.listed = p.listed AND f.key IS NOT DISTINCT FROM p.key
      ORDER BY f.rowid;
    INSERT INTO pintail_cells
      SELECT place, ${text} AS text, quoted
      FROM (SELECT DISTINCT place, value, starts_with(value, '"') AS quoted FROM pintail_level)
      WHERE NOT (starts_with(value, '{') OR starts_with(value, '[') OR ${isAmong('text', reader.options.null ?? [])})`);
  const places = await session.rows<Place>(`FROM pintail_places ORDER BY place LIMIT ${MAX_COLUMNS + 1}`);
  if (places.length <= MAX_COLUMNS) return places;
  throw new PintailError(
    `Input "${reader.input}" has more than ${MAX_COLUMNS.toLocaleString('en-US')} different keys, which is the limit. Name the ones you need with the option columns.`,
  );
}

/** The places whose key stands in one object beside the same key in another case. */
async function caseSensitiveAmong(session: Session, places: readonly Place[]): Promise<number[]> {
  const groups = new Map<string, number[]>();
  for (const { parent, key, place } of places) {
    const name = `${parent} ${headerKey(key ?? '')}`;
    if (key !== null) groups.set(name, [...(groups.get(name) ?? []), place]);
  }
  const variants: number[] = [];
  for (const group of [...groups.values()].filter(({ length }) => length > 1)) {
    const together = await session.rows(
      `SELECT 1 FROM pintail_level WHERE place IN (${group.join()}) GROUP BY owner HAVING count(DISTINCT place) > 1 LIMIT 1`,
    );
    if (together.length > 0) variants.push(...group);
  }
  return variants;
}
