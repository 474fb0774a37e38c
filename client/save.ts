import { createReadStream, createWriteStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { UsageError } from '../shared/errors.ts';
import { type CopyFormat, writeRows } from '../shared/outputs/formats/copy.ts';
import type { TableRecord } from '../shared/protocol/record.ts';
import { withTable } from '../shared/runs/results.ts';
import type { Runtime } from '../shared/runtime.ts';
import { listObjects } from '../shared/sources/resolve.ts';
import type { Session } from '../shared/sql/session.ts';
import { isS3Uri } from '../shared/stores/s3/uri.ts';

interface FileType {
  readonly format: CopyFormat | 'xlsx';
  readonly gzip: boolean;
}

const ENDING = /\.(?:(parquet|xlsx)|(csv|json|jsonl|ndjson)(\.gz)?)$/;

/** Throws if the file's ending names no format, or if saving would replace a folder or one of the files in `inputs`. */
export async function checkSave({ store }: Runtime, uri: string, inputs: readonly string[]): Promise<void> {
  fileTypeOf(uri);
  if (!isS3Uri(uri) && (await stat(uri).catch(() => undefined))?.isDirectory()) {
    throw new UsageError(`${uri} is a folder, so a table cannot be saved as it.`);
  }
  if (!(await store.stat(uri))) return;
  const real = (each: string): Promise<string> => (isS3Uri(each) ? Promise.resolve(each) : realpath(each));
  const target = await real(uri);
  for (const input of inputs.filter((each) => isS3Uri(each) === isS3Uri(uri))) {
    // If an input cannot be listed, the run will report it.
    for (const object of await listObjects(store, { name: input, uris: [input], options: {} }, false).catch(() => [])) {
      if ((await real(object.uri)) !== target) continue;
      throw new UsageError(`${uri} is read by the run, and saving would replace it. Save to another file.`);
    }
  }
}

/** Writes a table as one file, which appears whole or not at all. Its ending gives the format. */
export async function saveTable(runtime: Runtime, table: TableRecord, uri: string): Promise<void> {
  const { format, gzip } = fileTypeOf(uri);
  await withTable(runtime, table, async (session, sql) => {
    const file =
      format === 'xlsx'
        ? await (await import('../shared/outputs/formats/xlsx.ts')).writeXlsx(session, sql, table.name)
        : await writeRows(session, sql, format);
    await runtime.store.write(uri, { file: gzip ? await gzipped(session, file) : file });
  });
}

function fileTypeOf(uri: string): FileType {
  const [, binary, text, gzip] = ENDING.exec(uri.toLowerCase()) ?? [];
  const format = binary ?? (text === 'ndjson' ? 'jsonl' : text);
  if (format) return { format: format as FileType['format'], gzip: gzip !== undefined };
  throw new UsageError(
    `${uri} has no ending that gives a format: .csv, .json or .jsonl, with or without .gz; .parquet; .xlsx.`,
  );
}

async function gzipped(session: Session, file: string): Promise<string> {
  const packed = session.path('.gz');
  await pipeline(createReadStream(file), createGzip(), createWriteStream(packed));
  return packed;
}
