import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import { checked, readLogFile, type TableContext } from '../table.ts';
import { readAvro } from './avro.ts';
import type { AvroValue } from './values.ts';

const STATUS_DELETED = 2;
export const CONTENT = { data: 0, positionDeletes: 1, equalityDeletes: 2 } as const;

const count = z.union([z.bigint(), z.number()]).transform(Number);
/** Avro's maps have only text for keys, so these are lists. They are checked as they are used, being many. */
const byFieldId = <T>() => z.custom<readonly { readonly key: number; readonly value: T }[]>(Array.isArray).nullish();

const manifestSchema = z.object({
  manifest_path: z.string(),
  partition_spec_id: z.int().optional(),
  sequence_number: count.nullish(),
  added_files_count: count.nullish(),
  existing_files_count: count.nullish(),
});

const entrySchema = z.object({
  status: z.int(),
  sequence_number: count.nullish(),
  data_file: z.object({
    content: z.int().min(0).max(2).nullish(),
    file_path: z.string(),
    file_format: z.string(),
    partition: z.custom<Readonly<Record<string, AvroValue | null>>>().optional(),
    record_count: count,
    file_size_in_bytes: count,
    null_value_counts: byFieldId<bigint>(),
    lower_bounds: byFieldId<Buffer>(),
    upper_bounds: byFieldId<Buffer>(),
    equality_ids: z.array(count).nullish(),
    referenced_data_file: z.string().nullish(),
    content_offset: count.nullish(),
    content_size_in_bytes: count.nullish(),
  }),
});

export type Manifest = z.infer<typeof manifestSchema>;

/** A live data file or delete file. */
export interface Entry extends Omit<z.infer<typeof entrySchema>['data_file'], 'partition'> {
  readonly specId: number;
  /** In the order of the spec's fields. */
  readonly partition: readonly (AvroValue | null)[];
  /** Orders data and deletes: a delete never touches rows that came after it. */
  readonly sequence: number;
}

export async function readManifestList(context: TableContext, uri: string): Promise<Manifest[]> {
  const { records } = await readAvro(uri, await readLogFile(context, uri));
  return checked(uri, z.array(manifestSchema), () => records);
}

export async function readManifest(context: TableContext, uri: string, manifest: Manifest): Promise<Entry[]> {
  const { meta, records } = await readAvro(uri, await readLogFile(context, uri));
  const specId = manifest.partition_spec_id ?? Number(meta['partition-spec-id']?.toString() ?? 0);
  const entries = checked(uri, z.array(entrySchema), () => records).filter(({ status }) => status !== STATUS_DELETED);
  // An Avro file that is cut between two blocks looks whole.
  if (entries.length < liveFiles(manifest))
    throw new PintailError(
      `${uri} is truncated or damaged (it lists ${entries.length} of ${liveFiles(manifest)} files).`,
    );
  return entries.map(({ sequence_number, data_file }) => ({
    ...data_file,
    specId,
    partition: Object.values(data_file.partition ?? {}),
    sequence: sequence_number ?? manifest.sequence_number ?? 0,
  }));
}

/** At least this many: version 1 need not count them. */
export function liveFiles({ added_files_count, existing_files_count }: Manifest): number {
  return (added_files_count ?? 0) + (existing_files_count ?? 0);
}

export function metricOf<T>(
  metrics: readonly { readonly key: number; readonly value: T }[] | null | undefined,
  id: number,
): T | undefined {
  return metrics?.find(({ key }) => key === id)?.value;
}
