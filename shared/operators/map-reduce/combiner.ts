import { MB } from '../../bytes.ts';
import { Misfit } from '../../execute/code/blame.ts';
import type { PairWriter } from './pair-file.ts';
import { decode, encodeValue } from './pairs.ts';

/** The buffer is flushed when its estimated size passes this. A key then has one value for each flush, in order. */
const MAX_BUFFERED_BYTES = 16 * MB;
const BYTES_PER_KEY = 64;

/** Turns an error from the job's `combine` into one that names the key. */
type WrapError = (error: unknown, key: string) => Error;

/** Merges the values of each key as `map` gives them, within a bound on memory. */
export class Combiner {
  readonly #combine: (earlier: unknown, later: unknown) => unknown;
  readonly #writer: PairWriter;
  readonly #buffer = new Map<string, unknown>();
  readonly #wrapError: WrapError;
  #bytes = 0;

  constructor(combine: (earlier: unknown, later: unknown) => unknown, writer: PairWriter, wrapError: WrapError) {
    this.#wrapError = wrapError;
    this.#combine = combine;
    this.#writer = writer;
  }

  add(key: string, emitted: unknown): void {
    let value = emitted;
    if (typeof emitted !== 'number') {
      // A copy, since `map` may use an object again and `combine` may change one.
      const text = encodeValue(emitted);
      value = decode(text);
      this.#bytes += text.length;
    }
    const earlier = this.#buffer.get(key);
    if (earlier === undefined) {
      this.#bytes += key.length + BYTES_PER_KEY;
    } else {
      try {
        value = this.#combine(earlier, value);
        if (value === undefined) throw new Misfit('it gave undefined. Return the merged value.');
      } catch (error) {
        throw this.#wrapError(error, key);
      }
    }
    this.#buffer.set(key, value);
    if (this.#bytes > MAX_BUFFERED_BYTES) this.flush();
  }

  flush(): void {
    for (const [key, value] of this.#buffer) {
      try {
        this.#writer.add(key, encodeValue(value));
      } catch (error) {
        throw this.#wrapError(error, key);
      }
    }
    this.#buffer.clear();
    this.#bytes = 0;
  }
}
