/** The two calls to AWS Glue's Data Catalog. */
import * as glue from '@aws-sdk/client-glue';
import { messageOf, PintailError } from '../../../errors.ts';
import { parseGlueUri } from '../../../stores/glue-uri.ts';

export type { Partition, StorageDescriptor, Table } from '@aws-sdk/client-glue';

/** The most that Glue allows. */
const SEGMENTS = 10;

export interface CatalogTable {
  readonly table: glue.Table;
  partitions(): Promise<glue.Partition[]>;
}

export async function withCatalogTable<T>(uri: string, use: (found: CatalogTable) => Promise<T>): Promise<T> {
  const named = parseGlueUri(uri);
  const client = new glue.GlueClient({
    retryMode: 'standard',
    maxAttempts: 6,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  });
  const explain = (error: unknown): never => {
    throw explainError(uri, error);
  };
  const getTable = async (input: glue.GetTableRequest): Promise<glue.Table> =>
    (await client.send(new glue.GetTableCommand(input)).catch(explain)).Table ?? explain(missing(uri));
  try {
    const first = await getTable(named);
    // A resource link stands for a table that another account has shared.
    const { CatalogId, DatabaseName = named.DatabaseName, Name = named.Name } = first.TargetTable ?? {};
    const table = first.TargetTable ? await getTable({ CatalogId, DatabaseName, Name }) : first;
    const request = { CatalogId, DatabaseName, TableName: Name, ExcludeColumnSchema: true, MaxResults: 1000 };
    return await use({ table, partitions: () => getPartitions(client, request).catch(explain) });
  } finally {
    client.destroy();
  }
}

/** Past one page, segments are read side by side. */
async function getPartitions(client: glue.GlueClient, request: glue.GetPartitionsRequest): Promise<glue.Partition[]> {
  const first = await client.send(new glue.GetPartitionsCommand(request));
  if (!first.NextToken) return first.Partitions ?? [];
  const byValues = new Map<string, glue.Partition>();
  const readSegment = async (SegmentNumber: number): Promise<void> => {
    const Segment = { SegmentNumber, TotalSegments: SEGMENTS };
    for await (const page of glue.paginateGetPartitions({ client }, { ...request, Segment })) {
      for (const partition of page.Partitions ?? []) byValues.set(JSON.stringify(partition.Values), partition);
    }
  };
  await Promise.all(Array.from({ length: SEGMENTS }, (_, index) => readSegment(index)));
  return [...byValues.values()];
}

function missing(uri: string): PintailError {
  return new PintailError(`${uri}: Glue has no such database or table in this account and region.`);
}

/** A lasting refusal becomes a `PintailError`. Any other error comes back as it is, to be retried. */
function explainError(uri: string, error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof PintailError) return error;
  if (error.name === 'EntityNotFoundException') return missing(uri);
  if (error.name === 'InvalidInputException') return new PintailError(`Glue refuses ${uri}: ${messageOf(error)}`);
  if (error.message === 'Region is missing') return new PintailError(`${uri}: set AWS_REGION to the catalog's region.`);
  if (error.name === 'AccessDeniedException') {
    return new PintailError(
      `Access to ${uri} is denied (${messageOf(error)}). It takes glue:GetTable and glue:GetPartitions. A deployed stack has ` +
        `them for its configuration's inputs, and with --param readTables=${uri.slice('glue://'.length)}.`,
    );
  }
  if (!/^(CredentialsProvider|TokenProvider|ExpiredToken|UnrecognizedClient|InvalidSignature)/.test(error.name))
    return error;
  return new PintailError(
    `Cannot read ${uri} without valid AWS credentials (${messageOf(error)}). Sign in, or set AWS_PROFILE.`,
  );
}
