/** Hive's layout: `year=2021/month=3/` on a file's path gives it the columns `year` and `month`. */
import { unescape as percentDecode } from 'node:querystring';
import type { Field } from '../../protocol/shape.ts';
import type { Session } from '../../sql/session.ts';
import { quoteTexts } from '../paths.ts';
import { inferShapes } from '../schema/infer-shapes.ts';
import { TEXT } from '../schema/shape.ts';

export const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';
/** As in DuckDB, a folder is a whole number, a date, a timestamp or text. */
const FOLDER_CANDIDATES = ['integer', 'date iso', 'timestamp iso'];

/** The `key=value` folders on a path. A folder's own path must end with a slash. */
export function foldersOf(uri: string): (readonly [key: string, value: string | null])[] {
  return uri
    .split(/[/\\]/)
    .slice(0, -1)
    .flatMap((folder) => {
      const [, key, value = ''] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
      const isNull = value === HIVE_NULL || value === 'NULL';
      return key === undefined ? [] : [[percentDecode(key), isNull ? null : percentDecode(value)] as const];
    });
}

/** The columns that these paths' folders give, ordered by name as DuckDB orders them. */
export async function folderFields(session: Session, paths: readonly { readonly uri: string }[]): Promise<Field[]> {
  const values = new Map<string, Set<string | null>>();
  for (const { uri } of paths)
    for (const [key, value] of foldersOf(uri)) values.set(key, (values.get(key) ?? new Set()).add(value));
  const keys = [...values.keys()].sort();
  if (keys.length === 0) return [];
  const cells = keys.map(
    (key, place) => `SELECT ${place} AS place, unnest(${quoteTexts([...(values.get(key) ?? [])])}) AS value`,
  );
  const shapes = await inferShapes(
    session,
    `SELECT *, false AS quoted FROM (${cells.join(' UNION ALL ')}) WHERE value IS NOT NULL`,
    undefined,
  );
  return keys.map((key, place) => {
    const shape = shapes.get(place);
    const hits = Object.entries(shape?.hits ?? {}).filter(([candidate]) => FOLDER_CANDIDATES.includes(candidate));
    return { key, shape: shape ? { ...shape, hits: Object.fromEntries(hits) } : TEXT };
  });
}
