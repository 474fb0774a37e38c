import { z } from 'zod';
import { MB } from '../bytes.ts';
import { PintailError } from '../errors.ts';
import type { Runtime } from '../runtime.ts';

const count = z.coerce.number().int().positive();

const schema = z.object({
  AWS_LAMBDA_FUNCTION_MEMORY_SIZE: count,
  PINTAIL_BUCKET: z.string().min(1),
  PINTAIL_DISK_MB: count,
  PINTAIL_CONCURRENCY: count,
  PINTAIL_PIPELINE_ARN: z.string().min(1),
  PINTAIL_UPLOADS_ARN: z.string().min(1),
  PINTAIL_SETTLE_SECONDS: count,
});

export interface StackSettings extends Pick<Runtime, 'home' | 'limits' | 'concurrency'> {
  readonly pipelineArn: string;
  readonly uploadsArn: string;
  readonly settleSeconds: number;
}

/** Reads the environment variables that Lambda and functions/stack/functions.ts give a function. */
export function parseSettings(environment: Readonly<Record<string, unknown>>): StackSettings {
  const { data, error } = schema.safeParse(environment);
  if (error) throw new PintailError(`The stack's settings are not valid. Deploy it again.\n${z.prettifyError(error)}`);
  return {
    home: `s3://${data.PINTAIL_BUCKET}`,
    limits: { memoryBytes: data.AWS_LAMBDA_FUNCTION_MEMORY_SIZE * MB, diskBytes: data.PINTAIL_DISK_MB * MB },
    concurrency: data.PINTAIL_CONCURRENCY,
    pipelineArn: data.PINTAIL_PIPELINE_ARN,
    uploadsArn: data.PINTAIL_UPLOADS_ARN,
    settleSeconds: data.PINTAIL_SETTLE_SECONDS,
  };
}
