import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compare as comparison, raw, ref } from '../../shared/sql/expression.ts';
import { quoteText } from '../../shared/sql/quote.ts';
import { tempFolder } from '../support/folders.ts';
import { inSession } from './support.ts';

/** Writes a Parquet file for each query, or for each `[query, options of COPY]`, beside any other `files`. */
export async function write(queries, files = {}) {
  const folder = tempFolder(files);
  await inSession(async (session) => {
    for (const [name, entry] of Object.entries(queries)) {
      const [query, ...options] = [entry].flat();
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      const settings = ['FORMAT parquet', 'ROW_GROUP_SIZE 2048', ...options].join(', ');
      await session.run(`COPY (${query}) TO ${quoteText(join(folder, name))} (${settings})`);
    }
  });
  return { uris: [folder] };
}

export const compare = (column, operator, value) => comparison(ref({ name: column }), operator, raw(value));
