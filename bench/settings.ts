import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const FOLDER = process.env.PINTAIL_BENCH_DATA ?? join(tmpdir(), 'pintail-bench');
export const POLARS_FOLDER = join(FOLDER, 'polars');

/** GHCN's by-year files have no header. */
export const READING_COLUMNS = {
  station: 'VARCHAR',
  date: 'BIGINT',
  element: 'VARCHAR',
  value: 'BIGINT',
  mflag: 'VARCHAR',
  qflag: 'VARCHAR',
  sflag: 'VARCHAR',
  time: 'VARCHAR',
};
