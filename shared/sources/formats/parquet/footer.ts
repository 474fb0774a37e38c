import { rm } from 'node:fs/promises';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import type { Session } from '../../../sql/session.ts';
import { quotePath } from '../../paths.ts';
import type { SourceContext } from '../../source.ts';
import { openFiles, type ParquetFile, unreadable } from './file.ts';

export interface Footer {
  readonly file: ParquetFile;
  readonly columns: readonly Column[];
}

const FILES_AT_ONCE = 64;

export async function readFooters(session: Session, files: readonly ParquetFile[]): Promise<Footer[]> {
  const footers: Footer[] = [];
  for (const file of files) {
    const columns = await session
      .describe(`FROM read_parquet(${quotePath(file.path)}, hive_partitioning = false)`)
      .catch((error) => {
        throw unreadable(file, error);
      });
    footers.push({ file, columns });
  }
  return footers;
}

/** For the coordinator, which needs many footers and keeps none. */
export async function* eachFooter(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
): AsyncIterable<Footer> {
  for (let at = 0; at < parts.length; at += FILES_AT_ONCE) {
    const files = await openFiles(context, reader, parts.slice(at, at + FILES_AT_ONCE));
    try {
      yield* await readFooters(context.session, files);
    } finally {
      await Promise.all(files.filter(({ inPlace }) => !inPlace).map(({ path }) => rm(path)));
    }
  }
}
