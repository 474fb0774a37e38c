import { z } from 'zod';
import { PintailError } from '../../shared/errors.ts';

const count = z.coerce.number().int().positive();

const schema = z.object({
  AWS_LAMBDA_FUNCTION_MEMORY_SIZE: count,
  PINTAIL_BUCKET: z.string().min(1),
  PINTAIL_DISK_MB: count,
  PINTAIL_CONCURRENCY: count,
});

/** The environment variables that Lambda and serverless.yml give every function. */
export function readSettings(): z.output<typeof schema> {
  const parsed = schema.safeParse(process.env);
  if (parsed.success) return parsed.data;
  throw new PintailError(`The function's environment is not valid. Deploy again.\n${z.prettifyError(parsed.error)}`);
}
