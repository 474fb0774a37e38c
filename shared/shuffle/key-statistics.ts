import type { KeyStatistics } from '../protocol/key-statistics.ts';
import { MAX_KEY_VALUES } from '../protocol/key-statistics.ts';
import type { Session } from '../sql/session.ts';

/** More rows than this are unlikely to have few keys, and listing them would take a while. */
const MAX_LISTED_ROWS = 20_000;
const MAX_TEXT_LENGTH = 200;

/** `sql` gives `rows` rows, and `keys` are SQL over its columns. */
export async function measureKeys(
  session: Session,
  sql: string,
  rows: number,
  keys: readonly string[],
): Promise<Record<string, KeyStatistics>> {
  const bound = (value: string): string =>
    `{text: CAST(${value} AS VARCHAR), "order": hex(create_sort_key(${value}, 'ASC NULLS LAST'))}`;
  const items = keys.map((key, index) => {
    const all = `list(DISTINCT CAST(${key} AS VARCHAR)) FILTER (${key} IS NOT NULL)`;
    const isShort = `len(${all}) <= ${MAX_KEY_VALUES} AND max(strlen(CAST(${key} AS VARCHAR))) <= ${MAX_TEXT_LENGTH}`;
    const values = rows <= MAX_LISTED_ROWS ? `CASE WHEN ${isShort} THEN list_sort(${all}) END` : 'NULL';
    return `CASE WHEN min(${key}) IS NOT NULL THEN {min: ${bound(`min(${key})`)}, max: ${bound(`max(${key})`)}, "values": ${values}} END AS "${index}"`;
  });
  const [found] = await session.rows<Record<number, KeyStatistics | null>>(`SELECT ${items.join(', ')} FROM (${sql})`);
  return Object.fromEntries(
    keys.flatMap((key, index) =>
      found?.[index] ? [[key, { ...found[index], values: found[index].values ?? undefined }]] : [],
    ),
  );
}
