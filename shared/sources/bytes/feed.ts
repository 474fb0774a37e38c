import { execFile } from 'node:child_process';
import { closeSync, constants, openSync, rmSync, writeSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { MB } from '../../bytes.ts';
import { type Chunks, keep, Lookahead } from './chunks.ts';

/** A stream that ends within this many bytes is not worth a pipe. */
const SHORT_BYTES = 8 * MB;
/** DuckDB fills a buffer of about this size and then parses it. Meanwhile the next one is made ready. */
const READ_AHEAD_BYTES = 16 * MB;

/**
 * A query that waits on a pipe holds a thread of Node's pool, and filling the pipe needs one too. So one thread is
 * always left free, and streams past that number go to a file.
 */
let freePipes = (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1;

/** For a process whose pool others use too, such as a test runner's threads: there the count of free threads is unknown. */
export function stopUsingPipes(): void {
  freePipes = Number.NEGATIVE_INFINITY;
}

/** In a stream that is not for a pipe: what follows goes to a file of its own. */
export const NEXT_FILE: Buffer = Buffer.alloc(0);

/** A stream of bytes at a path from which DuckDB can read it once. */
export interface Feed {
  readonly paths: readonly string[];
  /** The whole stream is in a file already. */
  readonly written: boolean;
  /** Ends the feed, and gives the error that cut it short, if one did. DuckDB itself saw only an early end. */
  stop(): Promise<unknown>;
}

/** With `pipe`, a long stream takes no disk and is produced while the query runs. */
export async function startFeed(path: string, source: Chunks, { pipe }: { readonly pipe: boolean }): Promise<Feed> {
  const chunks = new Lookahead(source);
  const stopped = new AbortController();
  let done: Promise<unknown>;
  let written = true;
  const paths = [path];
  try {
    if (pipe && (await chunks.has(SHORT_BYTES)) && (await makePipe(path))) {
      written = false;
      done = fillPipe(path, chunks, stopped.signal)
        .catch((error) => error)
        .finally(() => freePipes++);
    } else done = Promise.resolve(await fillFiles(paths, chunks));
  } catch (error) {
    await Promise.all(paths.map((each) => writeFile(each, '')));
    done = Promise.resolve(error);
  }
  return {
    paths,
    written,
    async stop(): Promise<unknown> {
      stopped.abort();
      const error = await done;
      await chunks.close();
      for (const each of paths) rmSync(each, { force: true });
      return error;
    },
  };
}

async function fillFiles(paths: string[], chunks: Chunks): Promise<void> {
  const [first = ''] = paths;
  let file = openSync(first, 'w');
  try {
    for await (const chunk of chunks) {
      if (chunk === NEXT_FILE) {
        const [full, path] = [file, `${first}-${paths.length}`];
        file = openSync(path, 'w');
        paths.push(path);
        closeSync(full);
      }
      // Writing to the page cache takes less time than a turn through the thread pool.
      for (let at = 0; at < chunk.length; ) at += writeSync(file, chunk, at);
    }
  } finally {
    closeSync(file);
  }
}

async function makePipe(path: string): Promise<boolean> {
  if (freePipes <= 0 || process.platform === 'win32') return false;
  freePipes--;
  try {
    await promisify(execFile)('mkfifo', [path]);
    return true;
  } catch {
    freePipes++;
    return false;
  }
}

async function fillPipe(path: string, chunks: Chunks, stopped: AbortSignal): Promise<void> {
  const descriptor = await openOnceRead(path, stopped);
  if (descriptor === undefined) return;
  const pipe = new Socket({ fd: descriptor, readable: false });
  // A query with a LIMIT closes its end early, which is no fault.
  pipe.on('error', () => {});
  const closed = new Promise((resolve) => pipe.once('close', resolve));
  stopped.addEventListener('abort', () => pipe.destroy());
  const queue: { readonly bytes: number; readonly written: Promise<unknown> }[] = [];
  let queued = 0;
  try {
    for await (const chunk of chunks) {
      if (pipe.destroyed) break;
      queue.push({ bytes: chunk.length, written: new Promise((resolve) => pipe.write(keep(chunk), resolve)) });
      for (queued += chunk.length; queued > READ_AHEAD_BYTES; queued -= queue.shift()?.bytes ?? 0)
        await queue[0]?.written;
    }
    await queue.at(-1)?.written;
  } finally {
    pipe.destroy();
    await closed;
  }
}

/** A blocking open would hold a thread for good if the query never came to read. */
async function openOnceRead(path: string, stopped: AbortSignal): Promise<number | undefined> {
  while (!stopped.aborted) {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
      await sleep(2);
    }
  }
  return undefined;
}
