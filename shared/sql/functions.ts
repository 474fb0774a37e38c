/** DuckDB's functions by the way they behave. A test holds these lists against DuckDB's own catalogue. */
import type { Call, ParsedExpression, Query } from './ast.ts';
import { foldCase } from './names.ts';
import { allNodes, isExpression } from './walk.ts';

const names = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** With the macros that are made of aggregates. */
export const AGGREGATES = names(`
  any_value approx_count_distinct approx_quantile approx_top_k arbitrary arg_max arg_max_null arg_max_nulls_last arg_min
  arg_min_null arg_min_nulls_last argmax argmin array_agg avg bit_and bit_or bit_xor bitstring_agg bool_and bool_or corr
  count count_if count_star countif covar_pop covar_samp entropy favg first fsum geomean geometric_mean group_concat
  histogram histogram_exact json_group_array json_group_object json_group_structure kahan_sum kurtosis kurtosis_pop last
  list listagg mad max max_by mean median min min_by mode product quantile quantile_cont quantile_disc regr_avgx regr_avgy
  regr_count regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy reservoir_quantile sem skewness stddev
  stddev_pop stddev_samp string_agg sum sum_no_overflow sumkahan var_pop var_samp variance wavg weighted_avg`);

/** Over no rows they give 0, where other aggregates give NULL. */
export const ZERO_WHEN_EMPTY = names('count count_star approx_count_distinct regr_count entropy');

export const VOLATILE = names(`
  random uuid uuidv4 uuidv7 gen_random_uuid error nextval currval sleep_ms pg_sleep write_log stats setseed current_query
  current_query_id current_connection_id current_transaction_id txid_current`);

/** They read the clock, which `stopClock` fixes at the run's start. */
export const CLOCK = names(`
  now today ago age get_current_time get_current_timestamp transaction_timestamp current_date current_time
  current_timestamp current_localtime current_localtimestamp localtime localtimestamp pg_conf_load_time
  pg_postmaster_start_time`);

/** Their names are keywords too, so a call must quote them. */
export const KEYWORD_FUNCTIONS = names('glob left map nullif position right row show substring trim');

/** They turn one row into many. */
export const UNNESTING = names('unnest unlist generate_subscripts regexp_split_to_table');

/** Their second argument is a lambda. Anywhere else, `->` is the JSON operator. */
export const TAKES_LAMBDA = names(`
  apply array_apply array_filter array_reduce array_transform filter list_apply list_filter list_reduce list_transform reduce`);

/** They name a field after the column that is passed for it. */
export const NAMES_ARGUMENTS = names('struct_pack struct_insert struct_update union_value');

/** They look at how the query was written or is run, rather than at values. */
export const INTROSPECTIVE = names('alias stats setseed current_query vector_type');

/** Parsed as columns, and called as functions if there is no such column. */
export const BARE_FUNCTIONS = names('current_date current_time current_timestamp localtime localtimestamp');

/** The table functions that make rows out of their arguments alone. */
export const TABLE_FUNCTIONS = names('range generate_series unnest repeat repeat_row json_each json_tree');

/** They would show the machine that a task happens to run on. */
export const FORBIDDEN = names('getenv current_setting getvariable json_serialize_plan');

export function isAggregate(part: ParsedExpression): part is Call {
  return part.class === 'FUNCTION' && AGGREGATES.has(part.function_name);
}

export function isVolatileCall(part: ParsedExpression): boolean {
  return part.class === 'FUNCTION' && VOLATILE.has(part.function_name);
}

export function isUnnest(part: ParsedExpression): boolean {
  return part.class === 'FUNCTION' && UNNESTING.has(part.function_name);
}

/** The function that a node of the syntax tree calls. A bare `current_date` counts, though a column may have that name. */
export function functionOf(part: ParsedExpression): string | undefined {
  if (part.class === 'FUNCTION' || part.class === 'WINDOW') return foldCase(part.function_name);
  const name = part.class === 'COLUMN_REF' ? foldCase(part.column_names.at(-1) ?? '') : '';
  return BARE_FUNCTIONS.has(name) ? name : undefined;
}

/** All functions that a query calls, at any depth. To draw a sample counts as calling `random`. */
export function functionsOf(query: Query): string[] {
  const called = allNodes(query).map((node) =>
    isExpression(node) ? functionOf(node) : node.sample ? 'random' : undefined,
  );
  return [...new Set(called)].filter((name) => name !== undefined);
}
