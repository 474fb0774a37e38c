import type { Column } from '../sql/column.ts';
import { quoteList, quoteName } from '../sql/quote.ts';
import type { OpenedSplits, Scan, SourceContext, Split } from './source.ts';

export async function openSplits(
  _context: SourceContext,
  splits: readonly Split[],
  _scan: Scan,
): Promise<OpenedSplits> {
  const all = splits as readonly (Split & { files: string[]; reader: string; columns: Column[] })[];
  const files = all.flatMap((split) => split.files);
  const { reader = '', columns = [] } = all[0] ?? {};
  const list = columns.map(
    (c) => `CAST(${files.length ? quoteName(c.name) : 'NULL'} AS ${c.type}) AS ${quoteName(c.name)}`,
  );
  const sql = `SELECT ${list.join(', ')} ${files.length ? `FROM ${reader.replace('@', () => quoteList(files))}` : 'LIMIT 0'}`;
  return { sql, files, diagnose: async () => {}, finish: async () => ({ badRows: 0 }), close: async () => {} };
}
