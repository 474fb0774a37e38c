/** USING SAMPLE and TABLESAMPLE: a random filter, or the first rows in a random order. */
import { required } from '../../errors.ts';
import type { Query, Sample } from '../../sql/ast.ts';
import { call } from '../../sql/build.ts';
import { apply, compare, literal } from '../../sql/expression.ts';
import { numberOf, parseQuery } from '../../sql/parse.ts';
import { filter } from './build.ts';
import type { Catalog } from './catalog.ts';
import { compute, toExpressions } from './expressions.ts';
import type { Relation } from './relation.ts';
import { Unsupported } from './unsupported.ts';
import { extractWindows } from './windows/windows.ts';

const NO_SEED = -1;

/** A block's own sample is drawn from its FROM clause, before WHERE. */
export function withSampleInFrom(query: Query): Query {
  if (query.type !== 'SELECT_NODE' || !query.sample || query.from_table.sample) return query;
  return { ...query, sample: null, from_table: { ...query.from_table, sample: query.sample } };
}

export async function applySample(catalog: Catalog, input: Relation, sample: Sample): Promise<Relation> {
  if (numberOf(sample.seed) !== NO_SEED) throw new Unsupported('a sample with a seed is drawn from all rows in order');
  const size = numberOf(sample.sample_size.value);
  if (!sample.is_percentage) {
    const { relation, columns } = await compute(catalog, input, [call('random', [])]);
    const key = { column: required(columns[0], 'a random key'), direction: 'ASC NULLS LAST' } as const;
    return { kind: 'order', input: relation, keys: [key], limit: size, offset: 0, columns: relation.columns };
  }
  // DuckDB's `system` takes or leaves whole vectors of rows, which only makes a sample coarser.
  if (sample.method !== 'Reservoir') return filter(input, [compare(apply('random'), '<', literal(size / 100))]);

  const test = `row_number() OVER (ORDER BY random()) <= round(count(*) OVER () * CAST(${size / 100} AS DOUBLE))`;
  const query = await parseQuery(catalog.session, `SELECT ${test}`);
  const { relation, expressions } = await extractWindows(
    catalog,
    input,
    'select_list' in query ? query.select_list : [],
  );
  return filter(relation, await toExpressions(catalog, expressions, relation.columns));
}
