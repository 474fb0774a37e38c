import { rm } from 'node:fs/promises';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { DuckDBDataChunk, type DuckDBValue } from '@duckdb/node-api';
import { blame, Misfit, show } from '../../execute/code/blame.ts';
import type { CodeContext } from '../../execute/code/job-code.ts';
import { targetOf } from '../../execute/code/to-sql.ts';
import type { Shape } from '../../job/values.ts';
import { quoteName } from '../../sql/quote.ts';
import { readPairs, sortPairs } from './pair-file.ts';
import { decode } from './pairs.ts';
import type { ReduceWork } from './physical.ts';

/** The most rows that a DuckDB chunk holds. */
const BATCH = 2048;

/** Calls `reduce` for each key among the pairs of `sql`, and keeps its rows in a new table called `into`. */
export async function reducePairs(
  { session, code, signal }: CodeContext,
  { table, made }: ReduceWork,
  sql: string,
  into: string,
): Promise<void> {
  const { reduce, columns } = code.mapReduce(table);
  const path = session.path('.tsv');
  await sortPairs(session, sql, path);
  await session.run(
    `CREATE TABLE ${quoteName(into)} (${made.map(({ name, type }) => `${quoteName(name)} ${type}`).join(', ')})`,
  );

  const convert = rowConverter(columns);
  function* rowsFor(key: string, values: Iterable<unknown>): Generator<DuckDBValue[]> {
    try {
      for (const row of rowsIn(reduce(decode(key), values))) yield convert(row);
    } catch (error) {
      throw blame(code.job.name, `reduce of ${table}`, error, `for the key ${show(decode(key))}`);
    }
  }

  const types = Object.values(columns).map((type) => targetOf(type).type);
  const appender = await session.connection.createAppender(into);
  const chunk = DuckDBDataChunk.create(types);
  const batch: DuckDBValue[][] = [];
  const append = (): void => {
    chunk.reset();
    chunk.setRows(batch.splice(0));
    appender.appendDataChunk(chunk);
  };
  try {
    let keys = 0;
    for (const [key, values] of groupsIn(path)) {
      for (const row of rowsFor(key, values)) if (batch.push(row) === BATCH) append();
      if (++keys % BATCH === 0) await yieldToEventLoop(undefined, { signal });
    }
    if (batch.length > 0) append();
  } finally {
    appender.closeSync();
  }
  await rm(path);
}

/** Each key, with values that are read from the file only as they are asked for. */
function* groupsIn(path: string): Generator<[string, Iterable<unknown>]> {
  const pairs = readPairs(path);
  try {
    let pair = pairs.next().value;
    while (pair) {
      const [key] = pair;
      let iterated = false;
      const next = (): IteratorResult<unknown> => {
        if (pair?.[0] !== key) return { done: true, value: undefined };
        const value = decode(pair[1]);
        pair = pairs.next().value;
        return { done: false, value };
      };
      const iterate = (): Iterator<unknown> => {
        // A second loop would otherwise silently see no values.
        if (iterated) throw new Misfit('the values can be read only once. If they fit in memory, keep [...values].');
        iterated = true;
        return { next };
      };
      yield [key, { [Symbol.iterator]: iterate }];
      while (pair?.[0] === key) pair = pairs.next().value;
    }
  } finally {
    pairs.return(undefined);
  }
}

function rowsIn(result: unknown): Iterable<unknown> {
  if (result === undefined || result === null) return [];
  return typeof result === 'object' && Symbol.iterator in result ? (result as Iterable<unknown>) : [result];
}

function rowConverter(shape: Shape): (row: unknown) => DuckDBValue[] {
  const columns = Object.entries(shape).map(([name, type]) => ({ name, convert: targetOf(type).convert }));
  const hint = `Give an object with exactly: ${Object.keys(shape).join(', ')}.`;
  return (row) => {
    if (typeof row !== 'object' || row === null || Array.isArray(row))
      throw new Misfit(`${show(row)} is not a row. ${hint}`);
    const extra = Object.keys(row).find((name) => !Object.hasOwn(shape, name));
    if (extra !== undefined) throw new Misfit(`${show(row)} has "${extra}", which is not in \`columns\`. ${hint}`);
    return columns.map(({ name, convert }) => {
      if (!(name in row)) throw new Misfit(`${show(row)} lacks "${name}". ${hint}`);
      try {
        return convert((row as Record<string, unknown>)[name]);
      } catch (error) {
        throw error instanceof Misfit ? new Misfit(`column "${name}": ${error.message}`) : error;
      }
    });
  };
}
