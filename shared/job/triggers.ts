import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { uriListSchema } from './check.ts';
import type { Job } from './job.ts';
import { parseParams } from './params.ts';
import { reaches, segments } from './path-patterns.ts';
import { type RequestInput, requestSchema } from './request.ts';
import { scheduleSchema } from './schedule.ts';
import { findLoop, isWithin } from './trigger-graph.ts';

/** One run: a job of the project or a query, with any other field of a request. */
export type StepDefinition = RequestInput & {
  /** `s3://bucket/folder`, or `stack://folder` for the stack's own bucket. */
  readonly out: string;
};

export type TriggerDefinition = {
  readonly on: {
    /** Runs when an object is written or deleted under this prefix: `s3://bucket/prefix` or `stack://prefix`. */
    readonly upload?: string | readonly string[];
    /** `cron(0 3 * * ? *)`, in UTC, or `rate(2 hours)`. */
    readonly schedule?: string;
  };
} & (StepDefinition | { /** Runs one after another. */ readonly steps: readonly StepDefinition[] });

/** A step with the project's inputs filled in. */
export interface Step extends StepDefinition {
  readonly inputs: Record<string, string[]>;
}

export interface Trigger {
  readonly uploads: readonly string[];
  readonly schedule?: string;
  readonly steps: readonly Step[];
}

interface Project {
  readonly jobs: readonly Job[];
  readonly inputs: Readonly<Record<string, string[]>>;
}

type Report = (path: readonly PropertyKey[], message: string) => void;

const IN_S3 = /^(s3:\/\/[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](\/|$)|stack:\/\/[\w.-]+(\/|$))/;
const IN_GLUE = /^glue:\/\/[^/]+\/[^/]+$/;

const prefixSchema = z
  .string()
  .regex(IN_S3, "expected s3://BUCKET/PREFIX, or stack://PREFIX for the stack's own bucket")
  .regex(/^[^*?]*$/, 'expected a prefix, not a glob')
  // `s3://shop` is no prefix of `s3://shop-reports`.
  .transform((uri) => uri.replace(/^s3:\/\/[^/]+$/, '$&/'));

export const triggerSchema = z.looseObject({
  on: z
    .strictObject({ upload: uriListSchema(prefixSchema).optional(), schedule: scheduleSchema.optional() })
    .refine(({ upload, schedule }) => upload ?? schedule, 'give "upload" or "schedule"'),
  steps: z.array(z.looseObject({})).min(1).optional(),
});

/** Checks triggers against the project's jobs and inputs, and against one another. */
export function checkTriggers(
  definitions: Readonly<Record<string, z.output<typeof triggerSchema>>>,
  project: Project,
  report: Report,
): Record<string, Trigger> {
  const entries = Object.entries(definitions).map(([name, { on, steps, ...single }]): [string, Trigger] => {
    if (steps) for (const field of Object.keys(single)) report([name, field], 'with "steps", put this in a step');
    const uploads = on.upload ?? [];
    const checked: Step[] = [];
    for (const [index, written] of (steps ?? [single]).entries()) {
      const place = steps ? [name, 'steps', index] : [name];
      const step = checkStep(written, project, (path, message) => report([...place, ...path], message));
      if (!step) continue;
      checked.push(step);
      const problem = feedbackOf(step, uploads, checked);
      if (problem) report([...place, 'out'], problem);
    }
    return [name, { uploads, schedule: on.schedule, steps: checked }];
  });
  const triggers = Object.fromEntries(entries);
  const loop = findLoop(triggers);
  if (loop) report([loop[0], 'on', 'upload'], `these triggers would start one another for ever: ${loop.join(' → ')}`);
  return triggers;
}

function checkStep(written: object, project: Project, report: Report): Step | undefined {
  const request = requestSchema.safeParse(written);
  const out = prefixSchema.safeParse((written as RequestInput).out);
  for (const { path, message } of request.error?.issues ?? []) report(path, message);
  for (const { message } of out.error?.issues ?? []) report(['out'], message);
  if (!request.success || !out.success) return undefined;

  const job = project.jobs.find(({ name }) => name === request.data.job);
  if (request.data.job !== undefined && !job) {
    const names = project.jobs.map(({ name }) => name).join(', ') || 'none';
    report(['job'], `"${request.data.job}" is not in "jobs", which has: ${names}`);
    return undefined;
  }
  try {
    if (job) parseParams(job, request.data.params);
  } catch (error) {
    report(['params'], messageOf(error));
  }

  return { ...written, inputs: inputsOf(job, request.data.inputs, project, report), out: out.data };
}

/** How a step's output would come back to its trigger. A later step may read it, so only `stepsSoFar` count. */
function feedbackOf(
  { out, outFormat = 'parquet' }: Step,
  uploads: readonly string[],
  stepsSoFar: readonly Step[],
): string | undefined {
  const watched = uploads.find((upload) => isWithin(out, upload) || isWithin(upload, out));
  if (watched) return `${out} overlaps ${watched}, so the trigger's output would start it again`;
  // A job's tables are not named until it runs, so this asks about a table of any name.
  const table = [...segments(out), 'any-table'];
  const read = stepsSoFar
    .flatMap(({ inputs }) => Object.values(inputs).flat())
    .find((input) => reaches(segments(input), table, outFormat));
  return read && `${out} lies under the trigger's own input, ${read}`;
}

/** A job takes the project's inputs that it declares. What a query reads is found when it is packaged, by parsing it. */
function inputsOf(job: Job | undefined, own: Step['inputs'], project: Project, report: Report): Step['inputs'] {
  const isDeclared = (name: string): boolean => !job || Object.hasOwn(job.inputs, name);
  const defaults = Object.entries(project.inputs).filter(([name]) => job && isDeclared(name));
  const inputs = { ...Object.fromEntries(defaults), ...own };
  for (const [name, uris] of Object.entries(inputs)) {
    const local = uris.find((uri) => !IN_S3.test(uri) && !IN_GLUE.test(uri));
    if (!isDeclared(name)) report(['inputs', name], `job ${job?.name} has no such input`);
    else if (local) report(['inputs', name], `a stack cannot read ${local}. Give an s3://, stack:// or glue:// URI`);
  }
  for (const [name, { optional }] of Object.entries(job?.inputs ?? {})) {
    if (optional || Object.hasOwn(inputs, name)) continue;
    report(['inputs', name], `job ${job?.name} needs this input. Give it here, or in the project's "inputs"`);
  }
  return inputs;
}
