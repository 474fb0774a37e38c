import { MB } from '../bytes.ts';
import type { Source } from '../protocol/source.ts';
import type { ResolvedInput } from './source.ts';

/** Checking rows that the query drops adds up to half to a scan, which matters only beyond this size. */
const CHECK_ALL_BYTES = 256 * MB;

export type ObjectFacts = Pick<Source, 'objects' | 'objectCount' | 'bytes' | 'firstEmpty' | 'notes' | 'unlisted'>;

/** The parts of a source that follow from its files. */
export function objectFacts({ objects: all, notes, unlisted }: ResolvedInput): ObjectFacts {
  const objects = all.filter(({ size }) => size > 0);
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);
  return {
    objects,
    objectCount: all.length,
    bytes,
    firstEmpty: all.find(({ size }) => size === 0)?.uri,
    notes,
    unlisted,
  };
}

export function checksAllRows({ bytes }: ObjectFacts): boolean {
  return bytes < CHECK_ALL_BYTES;
}
