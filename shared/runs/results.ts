import pMap from 'p-map';
import { PintailError } from '../errors.ts';
import type { TableRecord } from '../protocol/record.ts';
import type { Runtime } from '../runtime.ts';
import { readParquet } from '../shuffle/read.ts';
import { type Session, withSession } from '../sql/session.ts';
import { ObjectMissing } from '../stores/errors.ts';
import { download } from '../stores/objects.ts';

/** Opens the run's own copy of a table. `sql` is a query for its rows, in order and with their exact types. */
export function withTable<T>(
  runtime: Pick<Runtime, 'store' | 'tempFolder' | 'limits' | 'signal'>,
  table: TableRecord,
  use: (session: Session, sql: string) => Promise<T>,
): Promise<T> {
  const { store } = runtime;
  return withSession(runtime, async (session) => {
    if (table.rows === null) throw new PintailError(`Table ${table.name} is not complete.`);
    const fetch = async (uri: string): Promise<string> => {
      const inPlace = store.localPath(uri);
      if (inPlace && !/[*?[]/.test(inPlace) && (await store.stat(uri))) return inPlace;
      const file = session.path('.parquet');
      await download(store, uri, file);
      return file;
    };
    const files = await pMap(table.parts, fetch, { concurrency: 16 }).catch((error) => {
      throw error instanceof ObjectMissing
        ? new PintailError(`The run's copy of table ${table.name} has expired. Run the job again.`)
        : error;
    });
    await session.seal(files);
    return use(session, readParquet(files, table.columns));
  });
}
