/** SUMMARIZE, written out as the aggregates that DuckDB computes for it. */
import type { Query } from '../../../sql/ast.ts';
import { parseQuery } from '../../../sql/parse.ts';
import { quoteName, quoteText } from '../../../sql/quote.ts';
import { isNumber, NULL_TYPE } from '../../../sql/types.ts';
import type { Catalog } from '../catalog.ts';
import { bindQuery } from '../query.ts';
import type { Named } from '../relation.ts';

interface Summarized {
  readonly name: string;
  readonly type: string;
  /** SQL for its values. */
  readonly value: string;
}

type Figure = (column: Summarized) => string;

const hasMean = (type: string): boolean => isNumber(type) || /^(DATE|TIME[A-Z_ ]*)$/.test(type);

const text =
  (call: (value: string) => string, appliesTo = (_: string): boolean => true): Figure =>
  ({ value, type }) =>
    appliesTo(type) ? `CAST(${call(value)} AS VARCHAR)` : 'NULL';

const quartile = (fraction: number): Figure => text((x) => `approx_quantile(${x}, ${fraction})`, hasMean);

const FIGURES: Readonly<Record<string, Figure>> = {
  column_name: ({ name }) => quoteText(name),
  column_type: ({ type }) => quoteText(type),
  min: text((x) => `min(${x})`),
  max: text((x) => `max(${x})`),
  approx_unique: ({ value }) => `approx_count_distinct(${value})`,
  avg: text((x) => `avg(${x})`, hasMean),
  std: text((x) => `stddev(${x})`, isNumber),
  q25: quartile(0.25),
  q50: quartile(0.5),
  q75: quartile(0.75),
  count: () => 'count(*)',
  null_percentage: ({ value }) => `CAST((1 - count(${value}) / nullif(count(*), 0)) * 100 AS DECIMAL(9, 2))`,
};

export async function bindSummarize(catalog: Catalog, query: Query): Promise<Named> {
  const { relation, outputs } = await bindQuery(catalog, query);
  const table = catalog.uniqueName('summarized');
  // Two columns may have the same name.
  await catalog.addTable(table, {
    relation,
    outputs: outputs.map(({ column }, index) => ({ name: `c${index}`, column })),
  });
  const columns = outputs.map(({ name, column: { type } }, index) => ({
    name,
    type: type === NULL_TYPE ? 'INTEGER' : type,
    value: `c${index}`,
  }));
  const items = Object.entries(FIGURES).map(
    ([name, of]) => `unnest([${columns.map(of).join(', ')}]) AS ${quoteName(name)}`,
  );
  return bindQuery(catalog, await parseQuery(catalog.session, `SELECT ${items.join(', ')} FROM ${quoteName(table)}`));
}
