/**
 * Sums that no order of addition can change. A sum of doubles rounds differently for each split, and one changed bit
 * can move a point to another cluster. So each value is cut into whole-number limbs, and those are added exactly.
 */

const DIGIT_BITS = 31;
const DIGIT_BASE = 2 ** DIGIT_BITS;
/** So many digits add up to less than 2 ** 53, with two bits to spare. */
const ROWS_BETWEEN_CARRIES = 2 ** 20;
const LIMB_BITS = 2 * DIGIT_BITS;
const MAX_LIMBS = 8;
/** Keeps every power of two below within the range of a double. */
const MIN_EXPONENT = -500;

/** A fixed-point format for values of magnitude below 2 ** `exponent`, with 62 bits in each limb. */
export interface Grid {
  readonly exponent: number;
  readonly limbs: number;
}

/** For values from 0 to 1. */
export const UNIT_GRID: Grid = { exponent: 1, limbs: 2 };

/** A grid that holds `largest`, and keeps `bits` bits of `smallest`. */
export function gridFor(largest: number, smallest: number, bits: number): Grid {
  const exponent = Math.max(Math.floor(Math.log2(largest)) + 2, MIN_EXPONENT);
  const orders = smallest > 0 ? Math.max(exponent - Math.floor(Math.log2(smallest)), 0) : 0;
  return { exponent, limbs: Math.min(Math.ceil((orders + bits) / LIMB_BITS), MAX_LIMBS) };
}

/** The sums of rows of values, with a grid for each position in a row. */
export class ExactSums {
  /** Of rows added. */
  count = 0;
  readonly #scales: Float64Array;
  /** Where each value's digits end. */
  readonly #ends: Int32Array;
  /** Two to a limb. These are doubles, which hold whole numbers exactly up to 2 ** 53. */
  readonly #digits: Float64Array;
  #limbs: bigint[] = [];

  constructor(grids: readonly Grid[]) {
    let digits = 0;
    this.#scales = Float64Array.from(grids, ({ exponent }) => 2 ** (DIGIT_BITS - exponent));
    this.#ends = Int32Array.from(grids, ({ limbs }) => {
      digits += 2 * limbs;
      return digits;
    });
    this.#digits = new Float64Array(digits);
  }

  /** Scaling by a power of two and taking away a whole part are both exact. Bits below the last limb are dropped. */
  add(values: Float64Array): void {
    const digits = this.#digits;
    for (let index = 0, at = 0; index < values.length; index++) {
      let rest = (values[index] as number) * (this.#scales[index] as number);
      for (const end = this.#ends[index] as number; at < end; at++) {
        const digit = Math.trunc(rest);
        digits[at] = (digits[at] as number) + digit;
        rest = (rest - digit) * DIGIT_BASE;
      }
    }
    if (++this.count % ROWS_BETWEEN_CARRIES === 0) this.#carry();
  }

  /** The sum of each limb of each value, as text. */
  limbs(): string[] {
    this.#carry();
    return this.#limbs.map(String);
  }

  #carry(): void {
    const digit = (at: number): bigint => BigInt(this.#digits[at] as number);
    this.#limbs = Array.from(
      { length: this.#digits.length / 2 },
      (_, limb) => (this.#limbs[limb] ?? 0n) + (digit(2 * limb) << BigInt(DIGIT_BITS)) + digit(2 * limb + 1),
    );
    this.#digits.fill(0);
  }
}

/** Turns the limbs of `ExactSums` back into one total for each grid. */
export function totalsOf(sums: readonly string[], grids: readonly Grid[]): number[] {
  let next = 0;
  return grids.map(({ exponent, limbs }) => {
    let total = 0;
    for (let limb = 1; limb <= limbs; limb++) total += Number(sums[next++]) * 2 ** (exponent - limb * LIMB_BITS);
    return total;
  });
}

/** A DOUBLE literal. Without an exponent, DuckDB would read a DECIMAL. */
export function double(value: number): string {
  return `(${value.toExponential()})`;
}
