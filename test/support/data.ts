import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const root = process.env.PINTAIL_DATA;

/** A suite on the real data, shown as skipped when PINTAIL_DATA is unset. */
export const describeWithData = describe.skipIf(!root);

export const dataPath = (...parts) => join(resolve(root ?? '.'), ...parts);
