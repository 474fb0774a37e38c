import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defineJob, mapReduce } from 'pintail';
import { expect, test } from 'vitest';
import { readRun } from '../../shared/runs/read.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';
import { runInChaos } from './support/chaos.ts';
import { csv, range, rowsOf, testRuntime } from './support/runtime.ts';

const ids = range(120);
const data = tempFolder({
  't.csv': csv(
    'id,k',
    ids.map((id) => [id, id % 5]),
  ),
  'names.csv': csv(
    'k,name',
    range(5).map((k) => [k, `n${k}`]),
  ),
  'ids.jsonl.gz': gzipSync(ids.map((id) => `{"id":${id}}\n`).join('')),
  // The decimal lies beyond what the planner samples.
  'late.csv': csv(
    'v',
    range(150_000).map((row) => (row === 110_000 ? '0.5' : '1000001')),
  ),
});
const t = join(data, 't.csv');
await withSession(testRuntime(), (session) => session.run(`COPY (FROM '${t}') TO '${data}/t.parquet'`));
const words = defineJob({
  name: 'words',
  inputs: ['t'],
  tables: {
    result: mapReduce({
      from: 't',
      map: ({ id, k }) => [[Number(k), Number(id)]],
      reduce: (k, values) => ({ k, ids: [...values].join(' ') }),
      columns: { k: 'INTEGER', ids: 'VARCHAR' },
    }),
  },
});
const idsOf = (k) => ids.filter((id) => id % 5 === k);

const JOBS = {
  // Were two attempts' rows mixed, a row would be in both of its random groups, or in neither.
  'a shuffle join, random groups and a sort': {
    schedules: 30,
    request: () => ({
      sql: `SELECT name, CAST(random() < 0.5 AS INTEGER) AS coin, list(CAST(id AS INTEGER)) AS ids
        FROM t JOIN names USING (k) GROUP BY ALL ORDER BY name DESC`,
      inputs: { t, names: join(data, 'names.csv') },
      splitSize: 400,
      partitions: 2,
      broadcastLimit: 0,
    }),
    check(rows) {
      const names = rows.map(({ name }) => name);
      expect(names).toEqual(names.toSorted().reverse());
      for (const k of range(5)) {
        const found = rows.filter(({ name }) => name === `n${k}`).flatMap((row) => row.ids);
        expect(found.sort((a, b) => a - b)).toEqual(idsOf(k));
      }
    },
  },
  'a schema revision': {
    schedules: 20,
    request: () => ({
      sql: 'SELECT sum(v) AS total FROM late',
      inputs: { late: join(data, 'late.csv') },
      splitSize: 700_000,
    }),
    check(rows, { runtime, id }) {
      expect(Number(rows[0].total)).toBe(149_999 * 1_000_001 + 0.5);
      expect(readdirSync(join(runtime.home, 'scratch', id, 'state', 'plans'))).toContain('1.json');
    },
  },
  'a published output': {
    schedules: 80,
    request: (out) => ({ sql: 'SELECT id FROM t', inputs: { t }, splitSize: 400, out, outFormat: 'jsonl' }),
    check(_, { out }) {
      const files = readdirSync(join(out, 'result')).filter((name) => !/^[._]/.test(name));
      const lines = files.sort().flatMap((name) =>
        readFileSync(join(out, 'result', name), 'utf8')
          .trim()
          .split('\n'),
      );
      expect(lines.map((line) => JSON.parse(line).id)).toEqual(ids);
    },
  },
  'Parquet and packed JSON': {
    schedules: 30,
    request: () => ({
      sql: 'SELECT id FROM p UNION ALL SELECT id FROM j',
      inputs: { p: join(data, 't.parquet'), j: join(data, 'ids.jsonl.gz') },
    }),
    check: (rows) => expect(rows.map(({ id }) => Number(id))).toEqual([...ids, ...ids]),
  },
  'a mapReduce': {
    schedules: 40,
    request: () => ({ job: 'words', inputs: { t }, splitSize: 400, partitions: 2 }),
    check(rows) {
      expect(rows.sort((a, b) => a.k - b.k)).toEqual(range(5).map((k) => ({ k, ids: idsOf(k).join(' ') })));
    },
  },
};

// schedules.long.test.ts runs them all.
const isFull = Boolean(process.env.PINTAIL_LONG);
const seen = new Map();
// One folder for all schedules, so that each replaces the output of the one before.
const out = tempFolder();

for (const [name, { schedules, request, check }] of Object.entries(JOBS)) {
  test.each(range(isFull ? schedules : schedules / 10))(`${name} is right under schedule %i`, async (seed) => {
    const runtime = testRuntime({ loadJob: async () => words });
    const id = `run-${seed}`;
    await runInChaos(runtime, id, request(out), `${name} ${seed}`, seen);
    const record = await readRun(runtime, id);
    expect(record.status).toBe('succeeded');
    check(await rowsOf(runtime, record), { runtime, id, out });
    expect(readdirSync(runtime.tempFolder)).toEqual([]);
  });
}

test.runIf(isFull)('the schedules met every kind of fault, in tasks and in the coordinator', () => {
  expect(seen.size).toBe(2 * 9);
  expect(Math.min(...seen.values())).toBeGreaterThan(5);
});
