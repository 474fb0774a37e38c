import { ROW_ID, SEGMENT_ID } from '../../protocol/segment.ts';
import { ref } from '../../sql/expression.ts';
import { POSITION, RANGE } from '../logical/calls.ts';
import { ANYWHERE } from './distribution.ts';
import type { Fragment, Stored } from './fragment.ts';
import { addColumns, read } from './fragment.ts';

/** Reads stored rows with their `POSITION`. */
export function readWithPositions(stored: Stored): Fragment {
  const rows = read({ ...stored, columns: [...stored.columns, ROW_ID] }, 'split', ANYWHERE);
  return addColumns({ ...rows, columns: stored.columns }, [{ column: POSITION, value: ref(ROW_ID) }]);
}

/** With their `RANGE` too. In the input's own order each segment is a range, since no task gets just a part of one. */
export function readAsRanges(stored: Stored): Fragment {
  const rows = read({ ...stored, columns: [...stored.columns, ROW_ID, SEGMENT_ID] }, 'split', ANYWHERE);
  return addColumns({ ...rows, columns: stored.columns }, [
    { column: POSITION, value: ref(ROW_ID) },
    { column: RANGE, value: ref(SEGMENT_ID) },
  ]);
}
