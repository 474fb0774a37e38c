import type { Json } from '../sql/quote.ts';
import type { Source } from './source.ts';

export function reviseSource(source: Source, _changes: readonly Json[]): Source {
  return source;
}
