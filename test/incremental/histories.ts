import { existsSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { randomLcg } from 'd3-random';
import { expect } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';
import { beforeReducers, filesIn, nameOf, putKeepingTime, range, tasksRun } from './support.ts';

const TABLES = {
  sql: `{
    totals: 'SELECT region, count(*) AS n, sum(amount) AS total, typeof(max(amount)) AS type FROM sales LEFT JOIN shops USING (shop) WHERE amount >= $least GROUP BY region ORDER BY region',
    rows: 'SELECT * FROM sales WHERE amount >= $least',
  }`,
  windows: `{
    ranked: 'SELECT shop, amount, rank() OVER (PARTITION BY shop ORDER BY amount) AS place FROM sales JOIN shops USING (shop) WHERE amount > (SELECT avg(amount) FROM sales) - $least ORDER BY ALL',
    running: 'SELECT amount, sum(amount) OVER (ORDER BY amount) AS total, rank() OVER (ORDER BY amount) AS place FROM sales ORDER BY ALL',
  }`,
  // Joins are ordered by sampled statistics, and the filtered lookups send runtime filters to the scans of `sales`.
  joins: `{
    star: "SELECT a.region, b.region AS other, count(*) AS n, sum(amount) AS total FROM sales JOIN shops a USING (shop) JOIN shops b ON b.shop = 's' || floor(amount)::INT % 5 WHERE a.region <> 'r0' AND amount >= $least GROUP BY ALL ORDER BY ALL",
    pairs: 'SELECT a.shop, count(*) AS n FROM sales a JOIN sales b ON a.amount = b.amount WHERE b.amount >= $least GROUP BY ALL ORDER BY ALL',
    members: "SELECT shop, total FROM (SELECT shop, sum(amount) AS total FROM sales GROUP BY shop) WHERE shop IN (SELECT shop FROM shops WHERE region <> 'r1') ORDER BY ALL",
  }`,
  code: `({ params }) => ({
    priced: 'SELECT shop, sum(priced(amount)) AS total FROM sales GROUP BY shop ORDER BY shop',
    lists: mapReduce({
      from: 'sales',
      map: ({ shop, amount }) => (amount >= params.least ? [[String(shop), Number(amount) * RATE]] : []),
      reduce: (shop, amounts) => ({ shop, amounts: [...amounts].join(' ') }),
      columns: { shop: 'VARCHAR', amounts: 'VARCHAR' },
    }),
    sorted: 'FROM lists ORDER BY shop',
  })`,
};
export const KINDS = Object.keys(TABLES);

const jobOf = (kind) => `
  import { defineFunction, defineJob, mapReduce, z } from 'pintail';
  import { RATE } from './rate.ts';
  export default defineJob({
    name: 'history',
    params: z.object({ least: z.number() }),
    inputs: ['sales', 'shops'],
    ${kind === 'code' ? `outputs: ['priced', 'sorted'], functions: { priced: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', run: (x) => x * RATE }) },` : ''}
    tables: ${TABLES[kind]},
  });`;

/**
 * Makes `steps` seeded changes to a job and its inputs, with faults in the cache and the tasks. After each, an
 * incremental run must give what a fresh, plain one does. Returns how many tasks were reused, and how many were run.
 */
export async function checkHistory(kind, seed, steps) {
  const random = randomLcg(seed);
  const below = (count) => Math.floor(random() * count);
  const oneOf = (items) => items[below(items.length)];
  const [folder, home] = [tempFolder({ 'job.ts': jobOf(kind) }), tempFolder()];
  const [sales, cache] = [join(folder, 'sales'), join(home, 'cache')];
  // Every file keeps one modification time, and most keep their size.
  const write = (name, text) => putKeepingTime(join(folder, name), text);
  const rows = (more = '') =>
    range(4)
      .map(() => `s${below(5)},${10 + below(90)}${more}\n`)
      .join('');
  const anyDay = () => `sales/${nameOf(below(1000))}`;
  const oldDay = () => oneOf(filesIn(sales)).slice(folder.length);
  const request = { params: { least: 0 }, options: { sales: {} } };
  const tuning = oneOf([{}, { partitions: 2 }, { broadcastLimit: 0 }, { broadcastLimit: 100 }]);

  const changes = {
    nothing: () => {},
    add: () => write(anyDay(), `shop,amount\n${rows()}`),
    replace: () => write(oldDay(), `shop,amount\n${rows()}`),
    delete: () => filesIn(sales).length > 2 && rmSync(join(folder, oldDay())),
    decimals: () => write(anyDay(), `shop,amount\n${rows('.5')}`),
    column: () => write(anyDay(), `shop,amount,note\n${rows(',x')}`),
    lookup: () =>
      write(
        'shops.csv',
        `shop,region\n${range(3)
          .map((n) => `s${n + below(2)},r${below(3)}\n`)
          .join('')}`,
      ),
    parameter: () => Object.assign(request.params, { least: below(50) }),
    option: () => Object.assign(request.options, { sales: oneOf([{}, { null: `s${below(5)}` }]) }),
    code: () => write('rate.ts', `export const RATE = ${1 + below(9)};`),
    'bad row': () => {
      write(anyDay(), `shop,amount\n${rows()}s1,2,3,4\n${rows()}`);
    },
  };
  const damage = () => {
    const path = existsSync(cache) ? oneOf(filesIn(cache)) : undefined;
    if (path) below(2) ? rmSync(path) : truncateSync(path, below(statSync(path).size));
  };
  const faults = {
    none: () => undefined,
    'damage before': () => void range(3).forEach(damage),
    'damage during': () =>
      beforeReducers(() =>
        filesIn(cache)
          .filter((path) => !/\.(gz|parquet)$/.test(path) && below(3) === 0)
          .forEach((path) => void rmSync(path)),
      ),
    'mapper dies after its work': () => (functions) => {
      let died = false;
      const Mapper = async (event) => {
        const result = await functions.Mapper(event);
        if (died) return result;
        died = true;
        throw Object.assign(new Error('killed'), { name: 'Runtime.ExitError' });
      };
      return { ...functions, Mapper };
    },
  };

  for (const name of ['code', 'lookup', 'add', 'add', 'add', 'add']) changes[name]();
  const history = [];
  const counts = { reused: 0, run: 0 };
  for (let step = 0; step <= steps; step++) {
    const change = step === 0 ? 'nothing' : oneOf([...Object.keys(changes), 'add', 'replace', 'delete']);
    const fault = step === 0 ? 'none' : oneOf([...Object.keys(faults), 'none']);
    history.push(`${change} (${fault})`);
    changes[change]();
    const intercept = faults[fault]();
    const input = {
      job: join(folder, 'job.ts'),
      inputs: { sales, shops: join(folder, 'shops.csv') },
      params: request.params,
      options: { sales: { badRows: 'skip', ...request.options.sales } },
    };
    const own = await run(
      { ...input, ...tuning, incremental: true, splitSize: 100 },
      { home, ...(intercept && { intercept }) },
    );
    expect(await answerOf(own), `${kind}, seed ${seed}: ${history.join(', ')}`).toEqual(
      await answerOf(await run(input)),
    );
    counts.run += tasksRun(own.record);
    counts.reused += own.record.saved?.tasks ?? 0;
  }
  return counts;
}

async function answerOf({ record: { tables, inputs }, rows }) {
  return {
    tables: await Promise.all(tables.map(async ({ name, columns }) => ({ columns, rows: await rows(name) }))),
    badRows: inputs.map(({ badRows }) => badRows),
  };
}
