import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeSource } from '../../shared/sources/describe.ts';
import { openSplits } from '../../shared/sources/open.ts';
import { reviseSource } from '../../shared/sources/schema/evolve.ts';
import { SourceRevision } from '../../shared/sources/source.ts';
import { findBlocks, packGreedily, toSplits } from '../../shared/sources/split.ts';
import { quoteNames } from '../../shared/sql/quote.ts';
import { withSession } from '../../shared/sql/session.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';

const runtime = { tempFolder: tmpdir(), limits: { memoryBytes: 2 ** 30, diskBytes: 2 ** 32 } };
const stored = (value) => JSON.parse(JSON.stringify(value));

export const inSession = (use) => withSession(runtime, use);

/** Rows as lists of text, which shows every digit. */
export async function textRows(session, query) {
  const result = await session.connection.runAndReadAll(`SELECT CAST(COLUMNS(*) AS VARCHAR) FROM (${query})`);
  return result.getRows();
}

/** What DuckDB itself makes of a query. */
export function oracle(query) {
  return inSession(async (session) => ({
    types: Object.fromEntries((await session.describe(query)).map(({ name, type }) => [name, type])),
    rows: await textRows(session, query),
  }));
}

/** Like S3: nothing can be read in place. Counts the bytes that are asked for. */
export class RemoteStore extends FolderStore {
  bytes = 0;
  touched = new Set();
  options = [];

  async read(uri, options = {}) {
    const { size } = await this.stat(uri);
    this.bytes += options.range ? options.range.end - options.range.start : size;
    this.touched.add(uri);
    this.options.push(options);
    return super.read(uri, options);
  }

  localPath() {
    return undefined;
  }
}

/**
 * Reads an input as the engine does: splits it, reads each split, and starts again after revisions.
 * `input` is a file's content, an object of files, or `{ uris }`.
 */
export async function read(input, options = {}, settings = {}) {
  const { splitSize = 2 ** 27, store = new FolderStore(), filters = [], file, afterPlan } = settings;
  const single = typeof input === 'string' || Buffer.isBuffer(input);
  const folder = input.uris ? undefined : tempFolder(single ? { [settings.name ?? 'data.csv']: input } : input);
  const uris = input.uris ?? [settings.glob ? join(folder, settings.glob) : folder];
  return inSession(async (session) => {
    const context = { store, session };
    let source = stored(await describeSource(context, { name: 't', uris, options, file }));
    for (let round = 1; round < 6; round++) {
      const scan = { columns: settings.columns ?? source.columns.map(({ name }) => name), filters };
      const blocks = await findBlocks(context, source, scan, splitSize);
      const splits = stored(toSplits(source, packGreedily(blocks, splitSize)));
      await afterPlan?.(folder);
      const results = [];
      for (const split of splits) results.push(await runTask(context, split, scan, settings));
      const changes = results.flatMap(({ change }) => change ?? []);
      if (changes.length === 0) {
        const types = Object.fromEntries(source.columns.map(({ name, type }) => [name, type]));
        const [rows, bad] = [results.flatMap((each) => each.rows), results.flatMap((each) => each.bad)];
        return { types, rows, bad, source, splits, rounds: round, folder };
      }
      source = stored(reviseSource(source, changes));
    }
    throw new Error('The revisions did not converge.');
  });
}

async function runTask(context, split, scan, { query = (sql) => sql }) {
  let opened;
  try {
    opened = await openSplits(context, [split], scan);
    const sql = query(`SELECT ${quoteNames(scan.columns) || '1'} FROM (${opened.sql})`);
    const rows = await textRows(context.session, sql).catch(async (error) => {
      await opened.diagnose(error);
      throw error;
    });
    const { badRowsFile } = await opened.finish();
    const lines = badRowsFile ? readFileSync(badRowsFile, 'utf8').trim().split('\n') : [];
    return { rows, bad: lines.map((line) => JSON.parse(line)) };
  } catch (error) {
    if (error instanceof SourceRevision) return { change: stored(error.change) };
    throw error;
  } finally {
    await opened?.close();
  }
}

/** Enough rows to reach past the sample. */
export const MANY = 60_000;

export const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
