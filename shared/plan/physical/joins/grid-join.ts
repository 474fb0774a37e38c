/** A join with nothing to partition by: both sides are cut into slices, and each pair of slices is a task. */
import type { Join } from '../../logical/relation.ts';
import { sharesFor } from '../../tuning.ts';
import { ANYWHERE, SINGLE } from '../distribution.ts';
import { bytesOf, type Fragment, read } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { joinCopies, needsIds, readSide } from './copied-join.ts';
import { bothSides, OTHER, type Sides } from './join-sides.ts';
import { joinSteps } from './join-steps.ts';

/** Of each side, where both are sliced. A task that turns out too large is still divided. */
export const MAX_GRID_SLICES = 64;

export function gridJoin(planner: Planner, join: Join, sides: Sides, after: readonly string[]): Fragment {
  const { tuning } = planner.plan;
  const stored = bothSides((side) => planner.store({ ...sides[side], distribution: ANYWHERE }, after));
  const wanted = bothSides(
    (side) => tuning.partitions ?? sharesFor(tuning, planner.statisticsOf(stored[side])?.size ?? bytesOf(stored[side])),
  );
  if (wanted.left === 1 && wanted.right === 1) {
    const gathered = bothSides((side) => read(stored[side], 'gather', SINGLE));
    return joinSteps(join, gathered, SINGLE, 'join');
  }

  const isCopied = bothSides((side) => wanted[OTHER[side]] > 1);
  const ids = bothSides((side) => (isCopied[side] && needsIds(join, side) ? side : undefined));
  const paired = bothSides((side) => {
    const slices = isCopied[side] ? Math.min(wanted[side], MAX_GRID_SLICES) : wanted[side];
    return readSide(stored[side], slices > 1 ? { mode: 'split', slices } : { mode: 'broadcast' }, ids[side]);
  });
  const numbered = bothSides((side) => ids[side] && readSide(stored[side], { mode: 'split' }, side));
  return joinCopies(planner, join, { paired, numbered, label: 'grid join' });
}
