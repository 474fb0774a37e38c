/**
 * Finds a point's nearest centre, which is where k-means spends its time. A loop over typed arrays is several times as
 * fast as DuckDB, which writes out a vector for each subtraction, product and sum.
 *
 * `clusterOf` labels rows in SQL, and must agree with this to the last bit: both scale a point and a centre, subtract,
 * and add the squares from the first feature to the last.
 */
import type { Point, Scales } from './pass.ts';

/** Centres that are measured side by side, so that the processor need not wait for one sum before starting the next. */
const LANES = 4;

export class NearestCenter {
  /** Of the last search. */
  squaredDistance = 0;
  /** Scaled, in blocks of `LANES` centres, feature by feature. The last block is padded with centres at infinity. */
  readonly #blocks: Float64Array;
  readonly #byRoot: boolean;

  /** With `byRoot`, two distances are a tie if their square roots round to the same number. */
  constructor(centers: readonly Point[], scales: Scales, byRoot: boolean) {
    this.#byRoot = byRoot;
    this.#blocks = new Float64Array(Math.ceil(centers.length / LANES) * LANES * scales.length).fill(Infinity);
    for (const [index, center] of centers.entries()) {
      const lane = index % LANES;
      for (const [axis, scale] of scales.entries())
        this.#blocks[(index - lane) * scales.length + axis * LANES + lane] = (center[axis] as number) * scale;
    }
  }

  /**
   * The index of the centre nearest to a scaled point, and of the first if there is a tie.
   * The search stops early once a squared distance is below `nearEnough`.
   */
  find(point: Float64Array, nearEnough = 0): number {
    const blocks = this.#blocks;
    let nearest = 0;
    this.squaredDistance = Infinity;
    for (let at = 0, first = 0; at < blocks.length && this.squaredDistance >= nearEnough; first += LANES) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let axis = 0; axis < point.length; axis++, at += LANES) {
        const value = point[axis] as number;
        const toA = value - (blocks[at] as number);
        const toB = value - (blocks[at + 1] as number);
        const toC = value - (blocks[at + 2] as number);
        const toD = value - (blocks[at + 3] as number);
        a += toA * toA;
        b += toB * toB;
        c += toC * toC;
        d += toD * toD;
      }
      if (this.#improves(a)) nearest = first;
      if (this.#improves(b)) nearest = first + 1;
      if (this.#improves(c)) nearest = first + 2;
      if (this.#improves(d)) nearest = first + 3;
    }
    return nearest;
  }

  /** Keeps the distance if it is the least so far. */
  #improves(squared: number): boolean {
    const least = this.squaredDistance;
    if (squared >= least || (this.#byRoot && Math.sqrt(squared) === Math.sqrt(least))) return false;
    this.squaredDistance = squared;
    return true;
  }
}
