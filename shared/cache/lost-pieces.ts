import pMap from 'p-map';
import type { Piece } from '../protocol/segment.ts';
import type { Task } from '../protocol/task.ts';
import { ObjectMissing } from '../stores/errors.ts';
import { readBytes } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import { type Home, isInCache } from './layout.ts';

const PARQUET_MAGIC = 'PAR1';

/**
 * For a task that has failed: whether cached objects that it reads have expired, been cleared or been damaged since the
 * coordinator saw them. What is left of them is removed, so that no run takes them for whole again.
 */
export async function dropLostPieces(home: Home, { shares }: Task): Promise<boolean> {
  const cached = shares
    .flatMap((share) => ('pieces' in share ? share.pieces : []))
    .filter(({ uri }) => isInCache(home, uri));
  const check = async (piece: Piece): Promise<string[]> => ((await isLost(home.store, piece)) ? [piece.uri] : []);
  const lost = (await pMap(cached, check, { concurrency: 16 })).flat();
  if (lost.length > 0) await home.store.remove(lost).catch(() => {});
  return lost.length > 0;
}

async function isLost(store: Store, { uri, segments }: Piece): Promise<boolean> {
  const end = segments.reduce((last, { offset, bytes }) => Math.max(last, offset + bytes), PARQUET_MAGIC.length);
  try {
    if (((await store.stat(uri))?.size ?? 0) < end) return true;
    // After a power cut a file may have its full size, and zeros in it.
    const ending = await readBytes(store, uri, { range: { start: end - PARQUET_MAGIC.length, end } });
    return ending.toString() !== PARQUET_MAGIC;
  } catch (error) {
    return error instanceof ObjectMissing;
  }
}
