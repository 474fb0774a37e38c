import { z } from 'zod';
import { check, sqlTypeSchema, syncFunctionSchema } from './check.ts';
import type { ResultOf, SqlType, ValueOf } from './values.ts';

type Arguments<Args extends readonly SqlType[], AcceptsNull> = {
  -readonly [Index in keyof Args]: ValueOf<Args[Index]> | (AcceptsNull extends true ? null : never);
};

export interface FunctionDefinition<Args extends readonly SqlType[], Returns extends SqlType, AcceptsNull> {
  readonly args: Args;
  readonly returns: Returns;
  /** Otherwise a NULL argument gives NULL, and `run` is not called. */
  readonly acceptsNull?: AcceptsNull;
  /** It depends on more than its arguments, such as the clock or a file, so an incremental run never reuses its results. */
  readonly volatile?: boolean;
  /** Within a run it must give the same result for the same arguments: it may be called any number of times for one row. */
  readonly run: (...args: Arguments<Args, AcceptsNull>) => ResultOf<Returns>;
}

/** A checked definition. */
export interface SqlFunction {
  readonly kind: 'function';
  readonly args: readonly SqlType[];
  readonly returns: SqlType;
  readonly acceptsNull: boolean;
  readonly volatile?: boolean;
  readonly run: (...args: unknown[]) => unknown;
}

const definitionSchema = z.strictObject({
  args: z.array(
    // DuckDB would round an argument to the declared scale.
    sqlTypeSchema.refine(
      (type) => !String(type).startsWith('DECIMAL'),
      'take a DECIMAL as DOUBLE, or cast it to VARCHAR',
    ),
  ),
  returns: sqlTypeSchema,
  acceptsNull: z.boolean().default(false),
  volatile: z.boolean().optional(),
  run: syncFunctionSchema,
});

/**
 * A scalar function for a job's SQL, which calls it by its name in `functions`.
 *
 * ```ts
 * functions: { initials: defineFunction({ args: ['VARCHAR'], returns: 'VARCHAR', run: (name) => name.replace(/\B\w| /g, '') }) }
 * ```
 */
export function defineFunction<
  const Args extends readonly SqlType[],
  Returns extends SqlType,
  AcceptsNull extends boolean = false,
>(definition: FunctionDefinition<Args, Returns, AcceptsNull>): SqlFunction {
  return { kind: 'function', ...check('defineFunction', definitionSchema, definition) } as SqlFunction;
}
