/** One plain DuckDB process over the same rows: the independent source of every expected answer about SQL. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect } from 'vitest';
import { withTable } from '../../shared/runs/results.ts';
import { runDivided } from '../faults/support/divided.ts';
import { tempFolder } from './folders.ts';
import { runSql } from './run.ts';

/** Ways to run a query that must all give the same answer. A split size of one byte makes a split of every file. */
export const SHUFFLED = { splitSize: 1, partitions: 3, broadcastLimit: 0 };
export const BROADCAST = { splitSize: 1, partitions: 2 };
export const ADAPTIVE = { splitSize: 1, broadcastLimit: '1KB' };
export const UNSPLIT = {};
/** Every task that can be is divided, and runs twice. */
export const DIVIDED = { ...SHUFFLED, divided: true };

export async function createOracle() {
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  await connection.run(`SET TimeZone = 'UTC'`);
  const inputs = {};
  const run = (sql, { divided, runtime, ...tuning }) => {
    const used = Object.entries(inputs).filter(([name]) => new RegExp(`\\b${name}\\b`, 'i').test(sql));
    return (divided ? runDivided : runSql)(sql, { inputs: Object.fromEntries(used), ...tuning }, runtime);
  };

  return {
    connection,
    inputs,

    /** Makes a table from a query, and gives Pintail its rows in order as `files` Parquet files. */
    async addTable(name, query, files = 3) {
      await connection.run(`CREATE OR REPLACE TABLE ${name} AS ${query}`);
      const folder = join(tempFolder(), name);
      mkdirSync(folder);
      for (let file = 0; file < files; file++) {
        const share = `rowid * ${files} // (SELECT count(*) FROM ${name}) = ${file}`;
        await connection.run(`COPY (FROM ${name} WHERE ${share} ORDER BY rowid) TO '${folder}/${file}.parquet'`);
      }
      inputs[name] = folder;
    },

    /** Checks names, types and rows, and gives the run's record. Row order counts only if `ordered`. */
    async expectSame(sql, tuning, { ordered = false } = {}) {
      const expected = await read(connection, sql);
      const { record, runtime } = await run(sql, tuning);
      const actual = await withTable(runtime, record.tables[0], (session, query) => read(session.connection, query));
      const context = `${sql}\nwith ${JSON.stringify(tuning)}`;
      expect(actual.columns, context).toEqual(expected.columns);
      const arrange = (rows) => (ordered ? rows : sorted(rows));
      expect(snapTo(arrange(expected.rows), arrange(actual.rows)), context).toEqual(arrange(expected.rows));
      return record;
    },

    async expectSameError(sql, tuning, message) {
      await expect(connection.runAndReadAll(sql)).rejects.toThrow(message);
      await expect(run(sql, tuning)).rejects.toThrow(message);
    },
  };
}

export const fallbacksOf = (record) => record.stages.flatMap((stage) => stage.fallback ?? []);

async function read(connection, sql) {
  const reader = await connection.runAndReadAll(sql);
  const types = reader.columnTypes().map((type) => type.alias ?? String(type));
  const names = (await connection.runAndReadAll(`DESCRIBE FROM (${sql.replace(/;\s*$/, '')}\n)`)).getColumnsJson()[0];
  return { columns: names.map((name, index) => `${name} ${types[index]}`), rows: reader.getRowsJson() };
}

function sorted(rows) {
  const keyOf = (row) =>
    JSON.stringify(row, (_, value) => (typeof value === 'number' ? Number(value.toFixed(5)) : value));
  return rows
    .map((row) => [keyOf(row), row])
    .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
    .map(([, row]) => row);
}

/** Sums of doubles depend on their order, in DuckDB too, so a number within 1e-9 counts as the expected one. */
function snapTo(expected, actual) {
  if (typeof expected === 'number' && typeof actual === 'number') {
    return Math.abs(expected - actual) <= 1e-9 * Math.max(1, Math.abs(expected)) ? expected : actual;
  }
  if (Array.isArray(actual)) return actual.map((item, index) => snapTo(expected?.[index], item));
  if (typeof actual !== 'object' || actual === null) return actual;
  return Object.fromEntries(Object.entries(actual).map(([key, value]) => [key, snapTo(expected?.[key], value)]));
}
