/** Reads the actions of a Delta log file, as far as a reader of the table needs them. */
import { rm } from 'node:fs/promises';
import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import { quoteName } from '../../../sql/quote.ts';
import { readBytes } from '../../../stores/objects.ts';
import type { StoredObject } from '../../../stores/store.ts';
import { fetchWhole, openFiles, unreadable } from '../../formats/parquet/file.ts';
import { readStoredFields, type StoredField } from '../../formats/parquet/stored-fields.ts';
import { quotePath } from '../../paths.ts';
import { checked, type TableContext } from '../table.ts';

const deletionVector = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: z.int().min(0).nullish(),
  sizeInBytes: z.int().min(0),
});
const texts = z.record(z.string(), z.string().nullable()).nullish();

const actionSchema = z.object({
  add: z
    .object({
      path: z.string(),
      size: z.int().min(0),
      partitionValues: texts,
      stats: z.string().nullish(),
      deletionVector: deletionVector.nullish(),
    })
    .nullish(),
  remove: z.object({ path: z.string(), deletionVector: deletionVector.nullish() }).nullish(),
  metaData: z
    .object({
      format: z.object({ provider: z.string() }).nullish(),
      // Old writers leave it out when they create a table, and give it in a later commit.
      schemaString: z.string().nullish(),
      partitionColumns: z.array(z.string()).nullish(),
      configuration: texts,
    })
    .nullish(),
  protocol: z.object({ minReaderVersion: z.int(), readerFeatures: z.array(z.string()).nullish() }).nullish(),
  sidecar: z.object({ path: z.string(), sizeInBytes: z.int() }).nullish(),
});

export type Action = z.infer<typeof actionSchema>;
export type DeletionVector = z.infer<typeof deletionVector>;

/** For each kind of action in a checkpoint, a field that is set in the rows of that kind. */
const CHECKPOINT_ACTIONS: Readonly<Record<string, string>> = {
  add: 'path',
  metaData: 'schemaString',
  protocol: 'minReaderVersion',
  sidecar: 'path',
};

export async function readActions(context: TableContext, file: StoredObject): Promise<Action[]> {
  if (file.size === 0) throw new PintailError(`${file.uri} is truncated or damaged (it is empty).`);
  const lines = file.uri.endsWith('.json') ? await readLines(context, file) : await readCheckpoint(context, file);
  return lines.flatMap((line, index) =>
    line.trim() === '' ? [] : checked(`${file.uri}, line ${index + 1},`, actionSchema, () => JSON.parse(line)),
  );
}

async function readLines({ store, unsigned }: TableContext, { uri, version }: StoredObject): Promise<string[]> {
  return new TextDecoder().decode(await readBytes(store, uri, { unsigned, version: version || undefined })).split('\n');
}

/** The rows as JSON, as a commit would have them. Its `remove` rows are only there for vacuuming. */
async function readCheckpoint(context: TableContext, object: StoredObject): Promise<string[]> {
  const { session, input, unsigned } = context;
  const files = await openFiles(context, { input, options: { unsigned } }, [object]);
  await fetchWhole(files);
  const lines: string[][] = [];
  for (const file of files) {
    try {
      for (const column of await readStoredFields(session, file.path)) {
        const key = CHECKPOINT_ACTIONS[column.name];
        if (!key) continue;
        const name = quoteName(column.name);
        const rows = await session.rows<{ line: string }>(`
          SELECT to_json({${name}: ${column.name === 'add' ? addValue(column) : name}}) AS line
          FROM read_parquet(${quotePath(file.path)}, hive_partitioning = false) WHERE ${name}.${key} IS NOT NULL`);
        lines.push(rows.map(({ line }) => line));
      }
    } catch (error) {
      throw unreadable(file, error);
    }
    if (!file.inPlace) await rm(file.path);
  }
  return lines.flat();
}

/** A checkpoint may hold statistics as JSON, as a struct, or not at all. */
function addValue({ children }: StoredField): string {
  const optional = (field: string, value: string): string =>
    children.some(({ name }) => name === field) ? value : 'NULL';
  return `{
    path: "add".path, size: "add".size, partitionValues: ${optional('partitionValues', '"add".partitionValues')},
    stats: coalesce(${optional('stats', '"add".stats')}, ${optional('stats_parsed', 'CAST(to_json("add".stats_parsed) AS VARCHAR)')}),
    deletionVector: ${optional('deletionVector', `CASE WHEN "add".deletionVector.storageType <> '' THEN "add".deletionVector END`)}}`;
}
