/** What duplicates and order mean to each aggregate. */
import type { Call } from '../../../sql/ast.ts';
import { COLLECTING_STATES } from './aggregate-states.ts';

const IGNORE_DUPLICATES = new Set(['min', 'max', 'bool_and', 'bool_or', 'bit_and', 'bit_or', 'approx_count_distinct']);
const PICK_BY_ORDER = /^(first|last|arbitrary|any_value|mode|arg_?m(in|ax).*|m(in|ax)_by|approx_top_k)$/;

export function ignoresDuplicates({ function_name: name, children }: Call): boolean {
  return IGNORE_DUPLICATES.has(name) && children.length === 1;
}

/** Its result holds every value that it is given. */
export function collects(name: string): boolean {
  return name in COLLECTING_STATES || name === 'json_group_array' || name === 'json_group_object';
}

/** Beyond the last digits of a floating-point sum. */
export function dependsOnOrder(name: string): boolean {
  return collects(name) || PICK_BY_ORDER.test(name);
}
