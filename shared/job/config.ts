import { z } from 'zod';
import { check, uriListSchema } from './check.ts';
import { isJob } from './define-job.ts';
import type { Job } from './job.ts';
import { checkTriggers, type Trigger, type TriggerDefinition, triggerSchema } from './triggers.ts';

export interface ConfigDefinition {
  /** The jobs that commands know by name, and the only ones that the stack holds. */
  readonly jobs?: readonly Job[];
  /** Where an input is when a command or trigger does not say. A relative path starts at the project's folder. */
  readonly inputs?: Readonly<Record<string, string | readonly string[]>>;
  /** What the deployed stack runs by itself. */
  readonly triggers?: Readonly<Record<string, TriggerDefinition>>;
}

/** A checked configuration, with each shorthand written out. */
export interface Config {
  readonly jobs: readonly Job[];
  readonly inputs: Readonly<Record<string, readonly string[]>>;
  readonly triggers: Readonly<Record<string, Trigger>>;
}

export const CONFIG_FILE = 'pintail.config.ts';

const TITLE = 'The configuration is not valid';

const jobsSchema = z
  .array(z.custom<Job>(isJob, 'expected a job, as defineJob({ ... }) gives'))
  .superRefine((jobs, context) => {
    for (const [index, { name }] of jobs.entries()) {
      if (jobs.findIndex((other) => other.name === name) === index) continue;
      context.addIssue({ code: 'custom', path: [index], message: `two jobs are called "${name}"` });
    }
  });

const inputsSchema = uriListSchema(
  z
    .string()
    .regex(
      /^(s3:\/\/[\w.-]{3,255}(\/|$)|glue:\/\/[^/]+\/[^/]+$|(?![a-z][\w+.-]+:\/).)/is,
      'expected a path, s3://BUCKET/PREFIX or glue://DATABASE/TABLE',
    ),
);

// A trigger's name is part of the names of executions, which have 80 characters at most.
const nameSchema = z.string().regex(/^[\w-]{1,40}$/);

const configSchema = z.strictObject({
  jobs: jobsSchema.default([]),
  inputs: z.record(z.string().min(1), inputsSchema).default({}),
  triggers: z
    .record(nameSchema, triggerSchema, {
      error: ({ code }) =>
        code === 'invalid_key' ? 'name a trigger with up to 40 letters, digits, dashes or underscores' : undefined,
    })
    .default({}),
});

const checked = new WeakSet<object>();

/**
 * Describes a project. Make the result the default export of `pintail.config.ts`.
 *
 * ```ts
 * export default defineConfig({
 *   jobs: [totals],
 *   inputs: { orders: 's3://shop/orders/' },
 *   triggers: { fresh: { on: { upload: 's3://shop/orders/' }, job: 'totals', out: 's3://shop/fresh' } },
 * });
 * ```
 */
export function defineConfig(definition: ConfigDefinition): Config {
  const schema = configSchema.transform(({ jobs, inputs, triggers }, context): Config => {
    const report = (path: readonly PropertyKey[], message: string): void =>
      context.addIssue({ code: 'custom', path: ['triggers', ...path], message });
    return { jobs, inputs, triggers: checkTriggers(triggers, { jobs, inputs }, report) };
  });
  const config = check(TITLE, schema, definition);
  checked.add(config);
  return config;
}

export function isConfig(value: unknown): value is Config {
  return checked.has(value as object);
}
