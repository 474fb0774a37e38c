/** Whether a mapper computes while it downloads: one task, with its input behind a store of limited speed. */
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../client/follow.ts';
import { createLocalRunner } from '../client/local/runner.ts';
import { MB } from '../shared/bytes.ts';
import { FolderStore } from '../shared/stores/folder-store.ts';
import type { ReadOptions } from '../shared/stores/store.ts';
import { dataFile } from './data.ts';
import { clearWork, median, WORK } from './process.ts';
import { READING_COLUMNS } from './settings.ts';
import { DAILY_MAX } from './workloads.ts';

/** About what one Lambda function is reported to get from S3. */
const BYTES_PER_SECOND = 80 * MB;

/** Like S3, it has nothing to read in place, and it sends no faster for having been kept waiting. */
class DistantStore extends FolderStore {
  readonly #bytesPerSecond: number;

  constructor(bytesPerSecond: number) {
    super();
    this.#bytesPerSecond = bytesPerSecond;
  }

  override async read(uri: string, options?: ReadOptions): Promise<Readable> {
    const body = await super.read(uri, options);
    const rate = this.#bytesPerSecond;
    async function* slowly(): AsyncIterable<Buffer> {
      for await (const chunk of body) {
        if (chunk.length / rate > 0.001) await sleep((1000 * chunk.length) / rate);
        yield chunk;
      }
    }
    return Readable.from(slowly(), { objectMode: false });
  }

  override localPath(): undefined {
    return undefined;
  }
}

export async function overlap(rounds: number): Promise<string[][]> {
  const path = await dataFile('quarter.csv');
  const options = { readings: { header: false, columns: Object.keys(READING_COLUMNS) } };
  const mapper = async (bytesPerSecond: number): Promise<number> => {
    clearWork();
    const runner = createLocalRunner({ home: join(WORK, 'home'), store: new DistantStore(bytesPerSecond) });
    const record = await launch(runner, { sql: DAILY_MAX, inputs: { readings: path }, options, splitSize: '1GB' })
      .ended;
    if (record.error) throw new Error(record.error.message);
    return (record.stages[0]?.ms ?? 0) / 1000;
  };
  const download = async (): Promise<number> => {
    const start = performance.now();
    await (await new DistantStore(BYTES_PER_SECOND).read(path)).forEach(() => {});
    return (performance.now() - start) / 1000;
  };
  const seconds = async (measure: () => Promise<number>): Promise<string> => {
    const all: number[] = [];
    for (let round = 0; round < rounds; round++) all.push(await measure());
    return `${median(all).toFixed(2)} s`;
  };
  return [
    ['downloading alone', 'computing alone', 'both, in one task'],
    [await seconds(download), await seconds(() => mapper(Infinity)), await seconds(() => mapper(BYTES_PER_SECOND))],
  ];
}
