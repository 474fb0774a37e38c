/** Finds and reads an Iceberg table's metadata file. */
import { gunzipSync } from 'node:zlib';
import pMap from 'p-map';
import { z } from 'zod';
import { PintailError } from '../../../errors.ts';
import { checked, LOG_FILES_AT_ONCE, parseExactJson, readLogFile, type TableContext } from '../table.ts';
import { icebergStruct } from './schema.ts';

const MAX_FORMAT_VERSION = 3;
const METADATA_NAME = /^(?:v(\d+)|(\d+)-[^/]+?)(?:\.gz)?\.metadata\.json(?:\.gz)?$/;
const HINT_NAME = 'version-hint.text';

const id = z.union([z.string(), z.int()]).transform(String);
const schema = icebergStruct.extend({ 'schema-id': z.int().optional() });
const partitionFields = z.array(z.object({ 'source-id': z.int().optional(), transform: z.string() }));

const metadataSchema = z.object({
  location: z.string(),
  'last-updated-ms': z.number().default(0),
  'current-schema-id': z.int().nullish(),
  schemas: z.array(schema).default([]),
  'partition-specs': z.array(z.object({ 'spec-id': z.int(), fields: partitionFields })).default([]),
  // Version 1 may have just one of each.
  schema: schema.nullish(),
  'partition-spec': partitionFields.nullish(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  'current-snapshot-id': id.nullish(),
  refs: z.record(z.string(), z.object({ 'snapshot-id': id, type: z.string() })).nullish(),
  snapshots: z
    .array(
      z.object({
        'snapshot-id': id,
        'schema-id': z.int().nullish(),
        'manifest-list': z.string().nullish(),
        manifests: z.array(z.string()).nullish(),
        'key-id': z.string().nullish(),
      }),
    )
    .nullish(),
  'metadata-log': z.array(z.object({ 'metadata-file': z.string() })).nullish(),
});

export type Metadata = z.infer<typeof metadataSchema>;
export type PartitionField = z.infer<typeof partitionFields>[number];

export async function readMetadata(context: TableContext, uri: string): Promise<Metadata> {
  const bytes = await readLogFile(context, uri);
  const json = checked(uri, z.looseObject({ 'format-version': z.int() }), () =>
    parseExactJson(new TextDecoder().decode(bytes[0] === 0x1f ? gunzipSync(bytes) : bytes)),
  );
  if (json['format-version'] > MAX_FORMAT_VERSION)
    throw new PintailError(`${uri} has Iceberg's format version ${json['format-version']}, which is not supported.`);
  return checked(uri, metadataSchema, () => json);
}

/**
 * Without a catalog, the current metadata is the file with the highest number. A numeric version hint is written
 * after its commit and may lag, so it only shows whether files are missing.
 */
export async function findMetadata(context: TableContext): Promise<Metadata> {
  const { store, root, listed, unsigned } = context;
  const folder = `${root}/metadata`;
  const names: string[] = [];
  for await (const { uri } of listed?.values() ?? store.list(folder, { unsigned })) {
    if (uri.startsWith(`${folder}/`)) names.push(uri.slice(folder.length + 1));
  }
  const read = (name: string): Promise<Metadata> => readMetadata(context, `${folder}/${name}`);
  const hint = names.includes(HINT_NAME) ? String(await readLogFile(context, `${folder}/${HINT_NAME}`)).trim() : '';
  const isNumber = /^\d+$/.test(hint);
  const named = names.find(
    (name) => [hint, `v${hint}`].includes(name.replace(/(\.gz)?\.metadata\.json(\.gz)?$/, '')) || name === hint,
  );
  if (named && !isNumber) return read(named);

  const files = names
    .flatMap((name) => {
      const [, hadoop, number = hadoop] = METADATA_NAME.exec(name) ?? [];
      return number === undefined ? [] : { name, number: Number(number) };
    })
    .sort((a, b) => a.number - b.number);
  const newest = files.at(-1);
  if (!newest)
    throw new PintailError(
      `${folder} has no numbered metadata file. To read the Iceberg table, name its current .metadata.json file as the input.`,
    );
  if (isNumber && Number(hint) > newest.number)
    throw new PintailError(`${folder} has a gap: ${HINT_NAME} names version ${hint}, whose metadata file is missing.`);
  const metadata = await read(newest.name);

  // A commit that lost a race, or a table that was made again in the same folder, repeats a number.
  const history = new Set(metadata['metadata-log']?.map((entry) => entry['metadata-file'].split('/').at(-1)));
  const rivals = files.filter(({ name, number }, index) => {
    return (
      name !== newest.name &&
      !history.has(name) &&
      [files[index - 1]?.number, files[index + 1]?.number].includes(number)
    );
  });
  const check = async ({ name, number }: (typeof files)[number]): Promise<void> => {
    if (number < newest.number && (await read(name))['last-updated-ms'] <= metadata['last-updated-ms']) return;
    throw new PintailError(
      `Only its catalog knows whether ${name} or ${newest.name} in ${folder} is the Iceberg table's current metadata. ` +
        'Name that file as the input, or the table as glue://DATABASE/TABLE.',
    );
  };
  await pMap(rivals, check, { concurrency: LOG_FILES_AT_ONCE });
  return metadata;
}
