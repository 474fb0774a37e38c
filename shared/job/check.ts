import { z } from 'zod';
import { UsageError } from '../errors.ts';
import { isSqlType, SQL_TYPES } from './values.ts';

export const sqlTypeSchema = z.custom(isSqlType, `expected one of ${SQL_TYPES}`);

/** Not `z.function()`, which would wrap it. Rows stream through these functions, so none can wait. */
export const syncFunctionSchema = z
  .custom<() => unknown>((value) => typeof value === 'function', 'expected a function')
  .refine((value) => !value.constructor.name.startsWith('Async'), 'it cannot be async');

/** Job files are loaded without a type check, so each definition's shape is checked when it is made. */
export function check<Schema extends z.ZodType>(what: string, schema: Schema, definition: unknown): z.output<Schema> {
  const checked = schema.safeParse(definition);
  if (!checked.success) throw new UsageError(`${what}:\n${z.prettifyError(checked.error)}`);
  return checked.data;
}

/** One URI or several, as a list. A union of the two would not say what is wrong with either. */
export function uriListSchema(uri: z.ZodType<string>): z.ZodType<string[]> {
  return z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(uri).min(1));
}
