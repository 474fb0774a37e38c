import { z } from 'zod';
import { chartSchema } from './charts/check.ts';
import { check } from './check.ts';
import type { Job, JobDefinition } from './job.ts';

const NOT_A_FUNCTION = 'expected defineFunction({ args, returns, run })';

const namesOrRecord = z.union([z.array(z.string()), z.record(z.string(), z.looseObject({}))]);

const definitionSchema = z.strictObject({
  name: z.string().regex(/^\w[\w.-]{0,63}$/, 'use up to 64 letters, digits, dots, dashes or underscores'),
  description: z.string().optional(),
  params: z.instanceof(z.ZodObject, { error: 'expected a z.object({ ... }) schema' }).optional(),
  inputs: namesOrRecord.optional(),
  functions: z
    .record(z.string(), z.looseObject({ kind: z.literal('function', NOT_A_FUNCTION) }, NOT_A_FUNCTION))
    .optional(),
  tables: z.union([z.function(), z.record(z.string(), z.unknown())], 'expected an object of tables, or a function'),
  outputs: namesOrRecord.optional(),
  charts: z.array(chartSchema).optional(),
});

/**
 * Describes a job. Make the result the default export of a `.ts` file, and `pintail run` runs it.
 *
 * ```ts
 * export default defineJob({
 *   name: 'big-spenders',
 *   params: z.object({ atLeast: z.number().default(100) }),
 *   inputs: ['orders'],
 *   tables: { spenders: 'SELECT customer, sum(amount) AS total FROM orders GROUP BY ALL HAVING total >= $atLeast' },
 * });
 * ```
 */
export function defineJob<Params extends z.ZodObject = z.ZodObject>(definition: JobDefinition<Params>): Job {
  check(`Job "${definition?.name}"`, definitionSchema, definition);
  const { tables, outputs } = definition;
  return {
    name: definition.name,
    description: definition.description ?? '',
    params: definition.params ?? z.object({}),
    inputs: byName(definition.inputs ?? []),
    functions: definition.functions ?? {},
    tables: typeof tables === 'function' ? (tables as Job['tables']) : () => tables,
    outputs: outputs && byName(outputs),
    charts: definition.charts ?? [],
  };
}

function byName<T>(entries: readonly string[] | Readonly<Record<string, T>>): Readonly<Record<string, Partial<T>>> {
  return Array.isArray(entries)
    ? Object.fromEntries(entries.map((name) => [name, {}]))
    : (entries as Record<string, T>);
}

export function isJob(value: unknown): value is Job {
  const job = value as Partial<Job> | null;
  return typeof job?.tables === 'function' && job.params instanceof z.ZodObject && 'outputs' in job;
}
