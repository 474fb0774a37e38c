import type { Column } from '../../sql/column.ts';
import { quoteName } from '../../sql/quote.ts';

/** DuckDB's writer turns 128-bit integers into doubles, and drops an interval's microseconds and a time's offset. */
const EXACT_TYPES: Readonly<Record<string, string>> = {
  HUGEINT: 'DECIMAL(38,0)',
  UHUGEINT: 'DECIMAL(38,0)',
  INTERVAL: 'VARCHAR',
  'TIME WITH TIME ZONE': 'VARCHAR',
};

// Quoted text is matched so as to be skipped. A field's name is followed by a space, which a type never is.
const LOSSY_TYPE = new RegExp(`"[^"]*"|'[^']*'|\\b(${Object.keys(EXACT_TYPES).join('|')})(?=$|[,)[])`, 'g');

/** The nearest type that a Parquet file holds without loss. */
export function parquetType(type: string): string {
  return type.replace(LOSSY_TYPE, (text) => EXACT_TYPES[text] ?? text);
}

export function parquetSelectList(columns: readonly Column[]): string {
  return columns
    .map(({ name, type }) => {
      const exact = parquetType(type);
      return exact === type ? quoteName(name) : `CAST(${quoteName(name)} AS ${exact}) AS ${quoteName(name)}`;
    })
    .join(', ');
}
