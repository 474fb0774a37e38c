import { headerKey } from '../../schema/names.ts';
import { type Cells, judgeHeader } from './header.ts';

/** The start of one file. */
export interface Top {
  readonly first: Cells;
  readonly body: readonly Cells[];
}

/**
 * Whether the first rows of several files are a header, where the first file's is only text above text.
 * A header is the same in each file, or gains and loses columns. The first rows of data differ.
 */
export function judgeSharedHeader(tops: readonly Top[]): 'sure' | 'likely' | 'no' | 'ambiguous' {
  const groups = new Map<string, Top[]>();
  for (const top of tops) {
    const names = JSON.stringify(top.first.map(headerKey).sort());
    groups.set(names, [...(groups.get(names) ?? []), top]);
  }
  const commonest = [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a));
  const first = commonest[0]?.first ?? [];
  const bodies = tops.flatMap(({ body }) => body).filter((row) => row.length === first.length);
  const alike = commonest.filter((top) => top.first.join() === first.join()).flatMap(({ body }) => body);
  const verdict = judgeHeader(first, alike);
  if (verdict !== 'likely') return verdict;
  if (groups.size === 1) return 'likely';

  const names = new Set(first.map(headerKey));
  const isRepeated = (row: Cells): boolean => row.every((cell, index) => cell === first[index]);
  const recurs = bodies.some((row) => !isRepeated(row) && row.some((cell, index) => cell && cell === first[index]));
  if (recurs) return 'no';
  const others = tops.filter((top) => !commonest.includes(top)).map((top) => top.first);
  const shared = (row: Cells): number => row.filter((cell) => names.has(headerKey(cell))).length;
  const unrelated = others.filter((row) => shared(row) * 2 <= Math.min(row.length, first.length));
  if (commonest.length > tops.length / 2) {
    if (!unrelated.some((row) => row.length === first.length)) return 'likely';
    // Two files may begin with the same row by chance. More may also be a header that one file lacks.
    return commonest.length > 2 ? 'ambiguous' : 'no';
  }
  if (unrelated.length > 0) return 'no';
  // A renamed column looks just like two rows that have most of their values in common.
  return others.some((row) => row.length === first.length) ? 'ambiguous' : 'likely';
}
