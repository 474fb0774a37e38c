import { z } from 'zod';
import type { Job } from '../shared/job/job.ts';

export interface ParamDescription {
  readonly name: string;
  /** `number`, `integer`, `boolean`, `string`, `number[]`, or the choices: `asc|desc`. */
  readonly type: string;
  readonly description: string;
  readonly required: boolean;
  readonly default?: unknown;
}

/** A job as plain data: what `pintail jobs --format json` prints. */
export interface JobDescription {
  readonly name: string;
  readonly description: string;
  readonly inputs: readonly { readonly name: string; readonly description: string; readonly optional: boolean }[];
  readonly params: readonly ParamDescription[];
  /** Null when every table is an output. */
  readonly outputs: readonly string[] | null;
}

export function describeJob({ name, description, inputs, params, outputs }: Job): JobDescription {
  const { properties = {}, required = [] } = z.toJSONSchema(params, { io: 'input', unrepresentable: 'any' });
  return {
    name,
    description,
    inputs: Object.entries(inputs).map(([key, input]) => ({
      name: key,
      description: input.description ?? '',
      optional: input.optional ?? false,
    })),
    params: Object.entries(properties as Record<string, Schema>).map(([key, schema]) => ({
      name: key,
      type: typeOf(schema),
      description: schema.description ?? '',
      required: required.includes(key),
      default: schema.default,
    })),
    outputs: outputs ? Object.keys(outputs) : null,
  };
}

type Schema = z.core.JSONSchema.BaseSchema;

function typeOf(schema: Schema): string {
  if (schema.const !== undefined) return String(schema.const);
  if (schema.enum) return schema.enum.join('|');
  if (schema.anyOf) return schema.anyOf.map(typeOf).join('|');
  if (schema.type === 'array') return `${typeOf((schema.items ?? {}) as Schema)}[]`;
  return schema.format ?? [schema.type ?? 'value'].flat().join('|');
}
