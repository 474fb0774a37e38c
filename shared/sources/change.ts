import type { Reader } from '../protocol/reader.ts';
import type { Field } from '../protocol/shape.ts';
import type { Json } from '../sql/quote.ts';
import { SourceRevision } from './source.ts';

/** What a task can find wrong with the guesses about an input. */
export type Change =
  | { readonly kind: 'whole'; readonly uri: string }
  | { readonly kind: 'framing' }
  | {
      readonly kind: 'fields';
      readonly fields: readonly Field[];
      /** The objects of which the task read a piece, and so may have read false rows. */
      readonly cut: readonly string[];
    };

export function revision(reader: Reader, change: Change, reason: string): SourceRevision {
  return new SourceRevision(reader.input, change as unknown as Json, reason);
}

export function readWhole(reader: Reader, uri: string, why: string): SourceRevision {
  return revision(reader, { kind: 'whole', uri }, `${uri} is read in one piece, because ${why}.`);
}
