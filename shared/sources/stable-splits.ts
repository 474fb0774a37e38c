/** Splits for incremental runs: adding, replacing or deleting a file changes only the splits near it. */
import { createHash } from 'node:crypto';
import { KB } from '../bytes.ts';
import type { Scan, Source, Split } from '../protocol/source.ts';
import type { SourceContext } from './source.ts';
import { MAX_PARTS, splitSource, unpackedBytes } from './split.ts';

/** A measured compression ratio moves with the sample, and every split would move with it. */
const ASSUMED_EXPANSION = { parquet: 3, compressed: 5 };
/** Opening a file costs about as much as reading this much of one. */
const OPEN_COST_BYTES = 128 * KB;

/** About the inputs' size once decompressed, as a power of two: what is tuned by it changes only when they double. */
export function steppedBytes(sources: readonly Source[]): number {
  const total = sources
    .map(withAssumedExpansion)
    .flatMap((source) => source.objects.map((object) => unpackedBytes(source, object) + OPEN_COST_BYTES))
    .reduce((sum, bytes) => sum + bytes, 1);
  return 2 ** Math.round(Math.log2(total));
}

/** `limit` is the most that a split of several files holds. The average is half of it. */
export function splitStably(context: SourceContext, source: Source, scan: Scan, limit: number): Promise<Split[]> {
  const openCost = Math.max(Math.min(OPEN_COST_BYTES, limit / 16), limit / MAX_PARTS);
  return splitSource(context, withAssumedExpansion(source), scan, limit, (shares) =>
    contentDefinedRuns(shares, limit, ({ part, bytes }) => ({
      // Not its version, so that replacing a file moves no boundary.
      name: JSON.stringify([part.uri, part.member, part.range?.start]),
      size: bytes + openCost,
    })),
  );
}

/**
 * Content-defined chunking. The hash of each item's name ranks the gap before it, and a run that is over the limit is
 * cut at its highest gap, until all fit. So whether a gap is cut depends only on the items within `limit` of it, and
 * doubling the limit only takes cuts away.
 */
export function contentDefinedRuns<T>(
  items: readonly T[],
  limit: number,
  describe: (item: T) => { readonly name: string; readonly size: number },
): T[][] {
  const ranked = items.map((item) => {
    const { name, size } = describe(item);
    return { item, size, rank: createHash('sha256').update(name).digest().readUIntBE(0, 6) };
  });
  const cut = (run: typeof ranked): T[][] => {
    if (run.length <= 1 || run.reduce((sum, { size }) => sum + size, 0) <= limit) return [run.map(({ item }) => item)];
    const gaps = run.slice(1).map(({ rank }) => rank);
    const at = 1 + gaps.indexOf(gaps.reduce((highest, rank) => Math.max(highest, rank)));
    return [...cut(run.slice(0, at)), ...cut(run.slice(at))];
  };
  return cut(ranked);
}

function withAssumedExpansion(source: Source): Source {
  return { ...source, expansion: ASSUMED_EXPANSION[source.reader.format === 'parquet' ? 'parquet' : 'compressed'] };
}
