/** Polars runs the workload's own SQL over lazy scans. Arguments: the query, the output file, then NAME=FILE. */
import { createRequire } from 'node:module';
import { POLARS_FOLDER, READING_COLUMNS } from '../settings.ts';

interface Frame {
  collect(): Promise<{ writeParquet(path: string, options: object): void }>;
}

/** The little that is used of it: the package is installed only when the benchmark runs. */
interface Polars {
  readonly String: unknown;
  readonly Int64: unknown;
  scanCSV(path: string, options: object): Frame;
  SQLContext(frames: Record<string, Frame>): { execute(sql: string): Frame };
}

const polars: Polars = createRequire(`${POLARS_FOLDER}/`)('nodejs-polars');
const [sql = '', out = '', ...inputs] = process.argv.slice(2);

const schema = Object.fromEntries(
  Object.entries(READING_COLUMNS).map(([name, type]) => [name, type === 'BIGINT' ? polars.Int64 : polars.String]),
);
const frames = inputs.map((input) => {
  const [name = '', path = ''] = input.split(/=(.*)/);
  return [name, polars.scanCSV(path, name === 'tiny' ? {} : { hasHeader: false, schema })];
});
(await polars.SQLContext(Object.fromEntries(frames)).execute(sql).collect()).writeParquet(out, {
  compression: 'snappy',
});
