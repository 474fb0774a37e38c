/**
 * Sums that no order of addition can change. A sum of doubles rounds differently for each split, and one changed bit
 * can move a point to another cluster. So each value is cut into whole-number limbs, and those are added exactly.
 */

const LIMB_BITS = 62;
const MAX_LIMBS = 8;
/** Keeps every power of two below within the range of a double. */
const MIN_EXPONENT = -500;

/** For values of magnitude below 2 ** `exponent`. */
export interface Grid {
  readonly exponent: number;
  readonly limbs: number;
}

/** A grid that holds `largest`, and keeps `bits` bits of `smallest`. */
export function gridFor(largest: number, smallest: number, bits: number): Grid {
  const exponent = Math.max(Math.floor(Math.log2(largest)) + 2, MIN_EXPONENT);
  const span = smallest > 0 ? Math.max(exponent - Math.floor(Math.log2(smallest)), 0) : 0;
  return { exponent, limbs: Math.min(Math.ceil((span + bits) / LIMB_BITS), MAX_LIMBS) };
}

/** An aggregate for each limb. Scaling by a power of two and dropping a whole part are both exact. */
export function sumsOnGrid(value: string, { exponent, limbs }: Grid): string[] {
  return Array.from({ length: limbs }, (_, limb) => {
    const shifted = (by: number): string => `${value} * ${double(2 ** (by * LIMB_BITS - exponent))}`;
    const rest = limb === 0 ? shifted(1) : `(${shifted(limb)} - trunc(${shifted(limb)})) * ${double(2 ** LIMB_BITS)}`;
    return `sum(CAST(trunc(${rest}) AS BIGINT))`;
  });
}

/** The totals that consecutive `sumsOnGrid` stand for. */
export function totalsOf(sums: readonly string[], grids: readonly Grid[]): number[] {
  let next = 0;
  return grids.map(({ exponent, limbs }) => {
    let total = 0;
    for (let limb = 1; limb <= limbs; limb++) total += Number(sums[next++]) * 2 ** (exponent - limb * LIMB_BITS);
    return total;
  });
}

/** Without an exponent, DuckDB would read a DECIMAL. */
export function double(value: number): string {
  return `(${value.toExponential()})`;
}
