export function sumOf<T>(items: readonly T[], numberOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + numberOf(item), 0);
}

/** Place by place. The shorter list counts as zeros at its end. */
export function addUp(a: readonly number[], b: readonly number[]): number[] {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, index) => (a[index] ?? 0) + (b[index] ?? 0));
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** Cuts a sequence into at most `count` runs of about equal size. An item far above that size ends up nearly alone. */
export function evenRuns(sizes: readonly number[], count: number): { from: number; to: number }[] {
  const target = sumOf(sizes, (size) => size) / count;
  const runs: { from: number; to: number }[] = [];
  let from = 0;
  let before = 0;
  let current = 0;
  for (const [index, size] of sizes.entries()) {
    // An item belongs to the run in which its middle falls.
    const run = size > 0 ? Math.floor((before + size / 2) / target) : current;
    if (run > current && before > 0) {
      runs.push({ from, to: index });
      from = index;
    }
    current = run;
    before += size;
  }
  return [...runs, { from, to: sizes.length }];
}
