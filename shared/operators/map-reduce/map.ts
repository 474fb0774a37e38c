import type { DuckDBDataChunk } from '@duckdb/node-api';
import { PintailError } from '../../errors.ts';
import { blame, Misfit, show } from '../../execute/code/blame.ts';
import { fromSql } from '../../execute/code/from-sql.ts';
import type { CodeContext } from '../../execute/code/job-code.ts';
import { Combiner } from './combiner.ts';
import { PairWriter } from './pair-file.ts';
import { decode, encodeKey, encodeValue } from './pairs.ts';
import type { MapWork } from './physical.ts';

type Row = Record<string, unknown>;

/** Calls `map` for each row of `sql`, and gives a query for the pairs. */
export async function mapRows(
  { session, code, signal }: CodeContext,
  { table, names }: MapWork,
  sql: string,
): Promise<string> {
  const { map, combine } = code.mapReduce(table);
  const writer = new PairWriter(session.path('.tsv'));
  const blameCombine = (error: unknown, key: string): PintailError =>
    blame(code.job.name, `combine of ${table}`, error, `for the key ${show(decode(key))}`);
  const combiner = combine && new Combiner(combine, writer, blameCombine);

  const [stored] = await session.rows<{ Count: string }>(`CREATE TABLE incoming AS ${sql}`);
  let unread = Number(stored?.Count);
  for await (const chunk of await session.connection.stream('FROM incoming')) {
    signal?.throwIfAborted();
    const rowAt = rowReader(chunk, names);
    for (let index = 0, count = chunk.rowCount; index < count; index++, unread--) {
      try {
        for (const pair of pairsIn(map(rowAt(index)))) {
          if (!Array.isArray(pair) || pair.length !== 2) throw new Misfit(`${show(pair)} is not a pair. ${PAIRS_HINT}`);
          if (combiner) combiner.add(encodeKey(pair[0]), pair[1]);
          else writer.add(encodeKey(pair[0]), encodeValue(pair[1]));
        }
      } catch (error) {
        const row = `at the row ${show(rowAt(index, true))}`;
        if (error instanceof PintailError) throw new PintailError(`${error.message}, ${row}`);
        throw blame(code.job.name, `map of ${table}`, error, row);
      }
    }
  }
  // DuckDB can end a failed stream without an error, so the rows are counted.
  if (unread !== 0) throw new Error(`${unread} rows were not given to map.`);
  await session.run('DROP TABLE incoming');
  combiner?.flush();
  return writer.finish();
}

const PAIRS_HINT = 'Return [[key, value], ...], or yield [key, value] from a generator.';

function pairsIn(result: unknown): Iterable<unknown> {
  if (result === undefined || result === null) return [];
  if (typeof result === 'object' && Symbol.iterator in result) return result as Iterable<unknown>;
  throw new Misfit(`${show(result)} is not a list of pairs. ${PAIRS_HINT}`);
}

/** Reads a chunk's rows as objects. With `forMessage`, a value that JavaScript cannot hold becomes text, not an error. */
function rowReader(chunk: DuckDBDataChunk, names: readonly string[]): (index: number, forMessage?: boolean) => Row {
  const columns = names.map((name, index) => ({ name, vector: chunk.getColumnVector(index) }));
  // Copying this gives every row the same hidden class in V8, and lets a column be called __proto__.
  const blank = Object.fromEntries(names.map((name) => [name, null]));
  return (index, forMessage) => {
    const row: Row = { ...blank };
    for (const { name, vector } of columns) {
      const value = vector.getItem(index);
      try {
        row[name] = fromSql(value, vector.type);
      } catch (error) {
        if (!forMessage) throw error instanceof Misfit ? new Misfit(`column "${name}": ${error.message}`) : error;
        row[name] = String(value);
      }
    }
    return row;
  };
}
