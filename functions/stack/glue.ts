import { messageOf } from '../../shared/errors.ts';

/**
 * Where the files of Glue tables lie, as the catalog says now. A table that cannot be looked up only earns a warning:
 * packaging needs no account, and the table may be one that this very deploy makes.
 */
export async function glueLocations(
  account: { readonly region: string; readonly profile: string | undefined },
  tables: readonly string[],
  warn: (line: string) => void,
): Promise<string[]> {
  if (tables.length === 0) return [];
  const { GetTableCommand, GlueClient } = await import('@aws-sdk/client-glue');
  const glue = new GlueClient({
    ...account,
    maxAttempts: 2,
    requestHandler: { connectionTimeout: 5000, socketTimeout: 15_000 },
  });
  const locations: string[] = [];
  for (const table of new Set(tables)) {
    const [DatabaseName, Name] = table.split('/');
    try {
      const { StorageDescriptor: storage } = (await glue.send(new GetTableCommand({ DatabaseName, Name }))).Table ?? {};
      // Spark puts a placeholder in Location, and the real one among the SerDe's parameters.
      const location = storage?.SerdeInfo?.Parameters?.path ?? storage?.Location ?? '';
      if (!/^s3[an]?:\/\/[\w.-]+(\/|$)/.test(location)) throw new Error('it has no location in S3');
      locations.push(location.replace(/^s3[an]/, 's3'));
    } catch (error) {
      const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
      warn(
        `The files of glue://${table} are not granted (${cause}). Deploy again once it can be looked up, or name them in readBuckets.`,
      );
    }
  }
  glue.destroy();
  return locations;
}
