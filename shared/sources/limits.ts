import { MB } from '../bytes.ts';

export const MAX_OBJECTS = 500_000;
export const MAX_COLUMNS = 10_000;
/** One CSV row or JSON record. */
export const MAX_ROW_BYTES = 16 * MB;
export const MAX_NESTING = 64;
