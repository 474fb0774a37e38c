import { join } from 'node:path';
import { defineFunction, defineJob, z } from 'pintail';
import { RunError, run, sql } from 'pintail/client';
import { expect, test } from 'vitest';
import { listRuns } from '../../shared/runs/read.ts';
import { tempFolder } from '../support/folders.ts';
import { execute, queryTable, stack, store, upload } from './support/stack.ts';

const { stage } = stack;
const rates = join(tempFolder({ 'rates.csv': 'Oslo;2\nLima;3\n' }), 'rates.csv');
const sales = await upload('input/client', {
  'a.csv': 'city,amount\nOslo,1\nLima,20\n',
  'b.csv': 'city,amount\nOslo,300\n',
});

test('a query names files in the bucket and on this machine, and a job object of SQL runs as it is', async () => {
  const job = defineJob({
    name: 'object',
    params: z.object({ least: z.number().default(20) }),
    inputs: ['sales'],
    tables: ({ params }) => ({
      large: `FROM sales WHERE amount >= $least AND amount < ${params.least * 10}`,
      none: undefined,
    }),
  });
  const query = `SELECT city, sum(amount * rate) AS paid
    FROM 'stack://input/client/*.csv' JOIN read_csv('${rates}', names = ['city', 'rate']) USING (city) GROUP BY city ORDER BY city`;
  const [paid, large, failure] = await Promise.all([
    sql(query, { stage }),
    run(job, { stage, inputs: { sales } }),
    sql(`SELECT cty FROM '${sales}/'`, { stage }).catch((error) => error),
  ]);
  expect(await paid.toArray()).toEqual([
    { city: 'Lima', paid: 60 },
    { city: 'Oslo', paid: 602 },
  ]);
  expect(await large.toArray()).toEqual([{ city: 'Lima', amount: 20 }]);
  expect(failure).toBeInstanceOf(RunError);
  expect([failure.message, failure.record.status]).toEqual([expect.stringContaining('"cty"'), 'failed']);
});

test('a job object with functions is refused', async () => {
  const functions = { one: defineFunction({ args: [], returns: 'INTEGER', run: () => 1 }) };
  const job = defineJob({ name: 'coded', functions, tables: { t: 'SELECT one()' } });
  await expect(run(job, { stage })).rejects.toThrow(/since it has functions. Give the path of its file/);
});

test('a signal cancels the run on the stack', async () => {
  const stop = new AbortController();
  // It sleeps, so that however fast the machine, it is still running when the signal comes.
  const query = `SELECT city, sleep_ms(15000)::VARCHAR AS slept FROM '${sales}/'`;
  const options = {
    stage,
    splitSize: 8,
    concurrency: 1,
    signal: stop.signal,
    onProgress: () => stop.abort(new Error('enough')),
  };
  await expect(sql(query, options)).rejects.toThrow('enough');
  expect((await listRuns({ store, home: stack.home })).find((each) => each.sql === query).status).toBe('cancelled');
});

test("a plain execution's query reads s3:// paths, and nothing on the function's disk", async () => {
  const out = `${stack.home}/output/client`;
  const [good, bad] = await Promise.all([
    execute({ sql: `SELECT sum(amount)::INT AS total FROM read_csv('${sales}/*.csv', header = true)`, out }),
    execute({ sql: "FROM read_csv('package.json')" }),
  ]);
  expect(good.error).toBeFalsy();
  expect(await queryTable(`${out}/result`)).toEqual([{ total: 321 }]);
  expect(bad.error.message).toMatch(/can name only s3:\/\/ paths/);
});
