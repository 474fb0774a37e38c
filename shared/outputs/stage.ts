import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import pMap from 'p-map';
import { PintailError, required } from '../errors.ts';
import type { OutputTarget, StagedFile } from '../protocol/output.ts';
import type { SourceContext } from '../sources/source.ts';
import { quoteName, quoteNames, quoteText } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';
import { joinUri } from '../stores/objects.ts';
import { COPY_OPTIONS, type CopyFormat, columnsAs, explainOverflow, writeRows } from './formats/copy.ts';
import { parquetType } from './formats/parquet.ts';
import { writeXlsx } from './formats/xlsx.ts';
import { hiveFolder } from './hive.ts';
import type { ResultPart } from './output.ts';

const MAX_FOLDERS = 10_000;
const UPLOADS_AT_ONCE = 16;
const KEY = '__pintail_folder';

interface LocalFile {
  readonly file: string;
  readonly subfolder: string;
}

/** Writes one task's rows in the target's format, below a folder that only this attempt uses. */
export async function stageOutput(
  { store, session }: SourceContext,
  part: ResultPart,
  target: OutputTarget,
  folder: string,
): Promise<StagedFile[]> {
  const isPlainParquet = target.format === 'parquet' && target.partitionBy.length === 0;
  if (part.parquet && isPlainParquet && part.columns.every(({ type }) => parquetType(type) === type)) {
    return [{ ...part.parquet, subfolder: '' }];
  }
  const upload = async ({ file, subfolder }: LocalFile, index: number): Promise<StagedFile> => {
    const uri = joinUri(folder, `${index}.${target.format}`);
    await store.write(uri, { file });
    return { uri, subfolder, bytes: (await stat(file)).size };
  };
  return pMap(await writeFiles(session, part, target), upload, { concurrency: UPLOADS_AT_ONCE });
}

async function writeFiles(session: Session, part: ResultPart, target: OutputTarget): Promise<LocalFile[]> {
  const { format, partitionBy } = target;
  if (format === 'xlsx') return [{ file: await writeXlsx(session, part.sql, basename(target.folder)), subfolder: '' }];
  if (partitionBy.length === 0) return [{ file: await writeRows(session, part.sql, format), subfolder: '' }];
  return writePartitions(session, part.sql, format, target);
}

/**
 * DuckDB's own folder names can collide (NULL with its spelling, or `a` with `A` on some disks), and one file then
 * overwrites the other. So it partitions by a digest, and the real names are made here.
 */
async function writePartitions(
  session: Session,
  sql: string,
  format: CopyFormat,
  { partitionBy, singleFile }: OutputTarget,
): Promise<LocalFile[]> {
  const values = `[${partitionBy.map((name) => `CAST(${quoteName(name)} AS VARCHAR)`).join(', ')}]`;
  const digest = (texts: string): string => `md5(CAST(to_json(${texts}) AS VARCHAR))`;
  const found = await session.rows<{ key: string; texts: (string | null)[] }>(
    `SELECT ${digest('texts')} AS key, texts FROM (SELECT DISTINCT ${values} AS texts FROM (${sql}) LIMIT ${MAX_FOLDERS + 1})`,
  );
  if (found.length > MAX_FOLDERS) {
    throw new PintailError(
      `Partitioning by ${quoteNames(partitionBy)} makes more than 10,000 folders in one task. Use a column with fewer values.`,
    );
  }
  const subfolders = new Map(
    found.map(({ key, texts }) => {
      return [`${KEY}=${key}`, partitionBy.map((name, index) => hiveFolder(name, texts[index] ?? null)).join('/')];
    }),
  );

  const columns = await columnsAs(session, `SELECT * EXCLUDE (${quoteNames(partitionBy)}) FROM (${sql})`, format);
  const keyed = `SELECT ${columns}, ${KEY} FROM (SELECT *, ${digest(values)} AS ${KEY} FROM (${sql}))`;
  // DuckDB keeps 100 files open, and starts a second file for a folder whose first it had to close.
  const rows = singleFile && found.length > 100 ? inFolderOrder(keyed) : keyed;
  const options = `${COPY_OPTIONS[format]}, PARTITION_BY (${KEY}), RETURN_FILES`;
  const [written] = await session
    .rows<{ Files: string[] }>(`COPY (${rows}) TO ${quoteText(session.path())} (${options})`)
    .catch(explainOverflow);
  const { compare } = new Intl.Collator('en', { numeric: true });
  return (written?.Files ?? [])
    .map((file) => ({ file, subfolder: required(subfolders.get(basename(dirname(file))), `the folder of ${file}`) }))
    .sort((a, b) => compare(a.subfolder, b.subfolder) || compare(a.file, b.file));
}

function inFolderOrder(sql: string): string {
  const numbered = `SELECT *, row_number() OVER () AS __pintail_row FROM (${sql})`;
  return `SELECT * EXCLUDE (__pintail_row) FROM (${numbered}) ORDER BY ${KEY}, __pintail_row`;
}
