/** Writes Delta Lake tables by PROTOCOL.md of delta-io/delta. */
import { statSync } from 'node:fs';
import { unescape as percentDecode } from 'node:querystring';
import { quoteText } from '../../shared/sql/quote.ts';
import { write } from '../sources/parquet-files.ts';
import { inSession } from '../sources/support.ts';
import { deletionVector, framed, put } from './support.ts';

const ACTIONS = JSON.stringify({
  add: {
    path: 'VARCHAR',
    size: 'BIGINT',
    partitionValues: 'MAP(VARCHAR, VARCHAR)',
    stats: 'VARCHAR',
    deletionVector: { storageType: 'VARCHAR', pathOrInlineDv: 'VARCHAR', offset: 'INTEGER', sizeInBytes: 'INTEGER' },
  },
  remove: { path: 'VARCHAR' },
  metaData: { schemaString: 'VARCHAR', partitionColumns: 'VARCHAR[]', configuration: 'MAP(VARCHAR, VARCHAR)' },
  protocol: { minReaderVersion: 'INTEGER', readerFeatures: 'VARCHAR[]' },
  sidecar: { path: 'VARCHAR', sizeInBytes: 'BIGINT' },
});

export const padded = (number, digits = 20) => String(number).padStart(digits, '0');

export const field = (name, type, metadata = {}) => ({ name, type, nullable: true, metadata });
export const struct = (...fields) => ({ type: 'struct', fields });
export const protocol = (...readerFeatures) => ({
  protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures },
});
export const metaData = (fields, partitionColumns = [], configuration = {}) => ({
  metaData: { schemaString: JSON.stringify(struct(...fields)), partitionColumns, configuration },
});
export const remove = (path, more = {}) => ({ remove: { path, ...more } });

/** A folder with a Parquet file for each query, and the means to write its log. */
export async function deltaTable(queries) {
  const [root] = (await write(queries)).uris;
  let next = 0;
  const log = async (name, actions) => {
    const lines = actions.map((action) => JSON.stringify(action));
    put(root, `_delta_log/${name}`, `${lines.join('\n')}\n`);
    if (name.endsWith('.json')) return;
    const rows = `SELECT unnest(from_json(line, '${ACTIONS}')) FROM unnest([${lines.map(quoteText)}]) AS lines(line)`;
    await inSession((session) => session.run(`COPY (${rows}) TO ${quoteText(`${root}/_delta_log/${name}`)}`));
  };
  return {
    root,
    log,
    commit: (...actions) => log(`${padded(next++)}.json`, actions),
    add: (path, { stats, ...more } = {}) => ({
      add: {
        path,
        size: statSync(`${root}/${percentDecode(path)}`).size,
        partitionValues: {},
        stats: stats && JSON.stringify(stats),
        ...more,
      },
    }),
    /** Stores a vector, and gives an action's reference to it. */
    vector(name, rows, options) {
      const bytes = deletionVector(rows, options);
      put(root, name, Buffer.concat([Buffer.of(1), framed(bytes)]));
      return { storageType: 'p', pathOrInlineDv: `file://${root}/${name}`, offset: 1, sizeInBytes: bytes.length };
    },
  };
}
