import { quoteList } from '../sql/quote.ts';
import { listObjects } from './list.ts';
import type { Source, SourceContext, SourceSpec } from './source.ts';

export async function describeSource({ store, session }: SourceContext, spec: SourceSpec): Promise<Source> {
  const objects = await listObjects(store, spec, false);
  const o = spec.options;
  const declared =
    typeof o.columns === 'string'
      ? o.columns.split(',').map((c) => c.split(':'))
      : Array.isArray(o.columns)
        ? o.columns.map((c) => [c])
        : o.columns
          ? Object.entries(o.columns)
          : undefined;
  const first = objects[0]?.uri ?? '';
  const json = /\.(nd)?jsonl?(\.gz)?$/.test(first);
  let reader = first.endsWith('.parquet')
    ? 'read_parquet(@, union_by_name=true)'
    : json
      ? 'read_json(@, union_by_name=true)'
      : `read_csv(@, nullstr=['', '\\N']${o.header === undefined ? '' : `, header=${o.header}`}${o.allText ? ', all_varchar=true' : ''}${declared ? `, names=${quoteList(declared.map((c) => c[0]))}` : ''})`;
  const sample = objects.filter((_, i) => i % Math.ceil(objects.length / 50) === 0).map((x) => x.uri);
  let columns = objects.length ? await session.describe(`FROM ${reader.replace('@', quoteList(sample))}`) : [];
  if (declared)
    columns = declared.map(([name, type]) => ({
      name,
      type: type ?? (o.allText ? undefined : columns.find((c) => c.name === name)?.type) ?? 'VARCHAR',
    }));
  if (json)
    reader = `read_json(@, columns={${columns.map((c) => `"${c.name}": '${o.allText ? 'VARCHAR' : c.type}'`)}})`;
  if (json && o.allText) columns = columns.map((c) => ({ ...c, type: 'VARCHAR' }));
  return {
    name: spec.name,
    columns,
    objectCount: objects.length,
    bytes: objects.reduce((n, x) => n + x.size, 0),
    guesses: [],
    objects,
    reader,
  } as Source;
}
