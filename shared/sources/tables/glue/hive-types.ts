import type { TableField, TableType } from '../../../protocol/table.ts';
import { decimalType } from '../types.ts';

const PRIMITIVES = new Map([
  ['boolean', 'BOOLEAN'],
  ['tinyint', 'TINYINT'],
  ['smallint', 'SMALLINT'],
  ['int', 'INTEGER'],
  ['integer', 'INTEGER'],
  ['bigint', 'BIGINT'],
  ['long', 'BIGINT'],
  ['float', 'FLOAT'],
  ['real', 'FLOAT'],
  ['double', 'DOUBLE'],
  ['decimal', 'DECIMAL(10,0)'],
  ['string', 'VARCHAR'],
  ['varchar', 'VARCHAR'],
  ['char', 'VARCHAR'],
  ['binary', 'BLOB'],
  ['date', 'DATE'],
  ['timestamp', 'TIMESTAMP'],
]);

/** A field that files hold under its name, from a type such as `array<struct<id:int>>`. Undefined if that is unknown. */
export function hiveField(name: string, text: string): TableField | undefined {
  const type = hiveType(text.trim());
  return type === undefined ? undefined : { name, type, storedNames: [name] };
}

function hiveType(text: string): TableType | undefined {
  const [, kind, inner] = /^(array|map|struct)\s*<(.*)>$/is.exec(text) ?? [];
  if (kind === undefined || inner === undefined) {
    const name = text.toLowerCase();
    return decimalType(name) ?? PRIMITIVES.get(name.replace(/(?<=char)\s*\(\s*\d+\s*\)$/, ''));
  }
  const items = splitItems(inner);
  if (kind.toLowerCase() === 'struct') {
    const fields = items.flatMap((item) => {
      // A name may have colons, as `aws:tag` does, and a type has none before its `<`.
      const [, quoted, bare = '', type = ''] = /^(?:`([^`]*)`|([^<]*?))\s*:\s*([^:<]+(?:<.*)?)$/s.exec(item) ?? [];
      return hiveField(quoted ?? bare, type) ?? [];
    });
    return fields.length === items.length ? { kind: 'struct', fields } : undefined;
  }
  const [first, second] = items.map(hiveType);
  if (kind.toLowerCase() === 'array') return first && items.length === 1 ? { kind: 'list', element: first } : undefined;
  return first && second && items.length === 2 ? { kind: 'map', key: first, value: second } : undefined;
}

/** At the commas that are in no brackets or backquotes. */
function splitItems(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/`[^`]*`|./gs)) {
    depth += Number(token === '<' || token === '(') - Number(token === '>' || token === ')');
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}
