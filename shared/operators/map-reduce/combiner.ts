import { MB } from '../../bytes.ts';
import { Misfit } from '../../execute/code/blame.ts';
import type { PairWriter } from './pair-file.ts';
import { decode, encodeValue } from './pairs.ts';

/** What is held is written out when it may have grown to this. A key then has several values, still in order. */
const MAX_HELD = 16 * MB;
const BYTES_PER_KEY = 64;

type Blame = (error: unknown, key: string) => Error;

/** Merges the values of each key as `map` gives them, within a bound on memory. */
export class Combiner {
  readonly #combine: (earlier: unknown, later: unknown) => unknown;
  readonly #writer: PairWriter;
  readonly #held = new Map<string, unknown>();
  readonly #blame: Blame;
  #bytes = 0;

  constructor(combine: (earlier: unknown, later: unknown) => unknown, writer: PairWriter, blame: Blame) {
    this.#blame = blame;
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
    const earlier = this.#held.get(key);
    if (earlier === undefined) {
      this.#bytes += key.length + BYTES_PER_KEY;
    } else {
      try {
        value = this.#combine(earlier, value);
        if (value === undefined) throw new Misfit('it gave undefined. Return the merged value.');
      } catch (error) {
        throw this.#blame(error, key);
      }
    }
    this.#held.set(key, value);
    if (this.#bytes > MAX_HELD) this.flush();
  }

  flush(): void {
    for (const [key, value] of this.#held) {
      try {
        this.#writer.add(key, encodeValue(value));
      } catch (error) {
        throw this.#blame(error, key);
      }
    }
    this.#held.clear();
    this.#bytes = 0;
  }
}
