import { SQLDialect } from '@codemirror/lang-sql';

/** DuckDB's `duckdb_keywords()` that cannot name a column without quotes. */
const RESERVED =
  'all analyse analyze and anti any array as asc asof asymmetric at authorization binary both by case cast check ' +
  'collate collation column columns concurrently constraint create cross default deferrable desc describe distinct ' +
  'do else end except false fetch for foreign freeze from full generated glob group having ilike in initially inner ' +
  'intersect into is isnull join lambda lateral leading left like limit map natural not notnull null offset on only ' +
  'or order outer overlaps pivot pivot_longer pivot_wider placing positional primary qualify references returning ' +
  'right select semi show similar some struct summarize symmetric table tablesample then to trailing true try_cast ' +
  'union unique unpack unpivot using variadic verbose when where window with';

/** Those worth offering while a query is typed. */
export const KEYWORDS =
  'all and anti as asc asof between by case cast cross cube desc describe distinct else end except exclude exists ' +
  'false filter first following from full group grouping having ilike in inner intersect interval is join last ' +
  'lateral left like limit not null nulls offset on or order over partition pivot preceding qualify range recursive ' +
  'rename replace right rollup rows sample select semi sets summarize then true try_cast unbounded union unpivot ' +
  'using values when where window with';

export const FUNCTIONS =
  'abs any_value approx_count_distinct arg_max arg_min avg ceil coalesce concat contains corr count date_diff ' +
  'date_part date_trunc dense_rank floor greatest lag lead least length list ln lower max median min mode nullif ' +
  'quantile_cont rank read_csv read_json read_parquet regexp_extract regexp_matches regexp_replace round row_number ' +
  'split_part sqrt starts_with stddev strftime string_agg strptime substring sum trim unnest upper';

export const DUCKDB: SQLDialect = SQLDialect.define({
  keywords: KEYWORDS,
  builtin: FUNCTIONS,
  types: 'bigint blob boolean decimal double float hugeint int integer smallint timestamp timestamptz uuid varchar',
  doubleDollarQuotedStrings: true,
});

/** In quotes if it needs them. */
export function identifier(name: string): string {
  const isPlain = /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !RESERVED.split(' ').includes(name.toLowerCase());
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}
