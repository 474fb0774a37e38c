/**
 * A task's identity. It starts from the whole task and takes out what is known not to bear on the output, so a field
 * that is added later counts until someone decides otherwise: the cost of forgetting is a miss, not a stale answer.
 */
import { basename } from 'node:path';
import type { Reader } from '../protocol/reader.ts';
import type { Exchange, Read, Stage } from '../protocol/stage.ts';
import type { Share, Task } from '../protocol/task.ts';
import { readerSignature } from '../sources/schema/signature.ts';
import { keyOf } from './layout.ts';

/** Gives the keys of one stage's tasks. `context` is all else that they depend on: the engine, and the job's code. */
export function taskKeys(stage: Stage, context: unknown): (task: Task) => string {
  const common = keyOf([context, stageIdentity(stage)]);
  const readers = new Map<Reader, string>();
  const readerKey = (reader: Reader): string => {
    const key = readers.get(reader) ?? keyOf(readerSignature(reader));
    readers.set(reader, key);
    return key;
  };
  // An input's parts carry their versions. A piece names an object that one attempt wrote and nothing ever changes,
  // so a task that reads other stages keeps its key just as long as they are all reused.
  const shareIdentity = (share: Share): unknown =>
    'splits' in share
      ? { ...share, splits: share.splits.map(({ bytes, reader, ...split }) => [split, readerKey(reader)]) }
      : share;
  // Only a volatile stage reads `now`, and it has no keys.
  return ({ id, stage, now, code, cache, shares, ...task }) => keyOf([common, task, shares.map(shareIdentity)]);
}

function stageIdentity(stage: Stage): unknown {
  const { id, name, loop, fallback, after, estimatedRows, estimatedBytes, reads, exchange, ...rest } = stage;
  return [rest, reads.map(readIdentity), exchangeIdentity(exchange)];
}

/** Ids of stages and scans stand for all of their data. A task depends only on its share. */
function readIdentity(read: Read): unknown {
  return { ...read, scan: undefined, digest: undefined, stages: undefined };
}

function exchangeIdentity(exchange: Exchange): unknown {
  // `layout` follows an estimate, and readers take any layout.
  if (exchange.kind !== 'result') return { ...exchange, layout: undefined, on: undefined };
  // A task only stages its files. Of their folder it uses the last name, for a spreadsheet's tab.
  const { target } = exchange;
  return { ...exchange, target: target && { ...target, folder: basename(target.folder) } };
}
