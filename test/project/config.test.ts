import { expect, test } from 'vitest';
import { withQueryInputs } from '../../client/trigger-queries.ts';
import { defineConfig, defineJob, z } from '../../shared/index.ts';

const totals = defineJob({
  name: 'totals',
  params: z.object({ atLeast: z.number().default(0) }),
  inputs: { orders: {}, refunds: { optional: true } },
  tables: { totals: 'FROM orders' },
});
const project = { jobs: [totals], inputs: { orders: 's3://shop/orders/', other: 'data/' } };
const fresh = { on: { upload: 's3://shop/orders/' }, job: 'totals', out: 's3://shop/fresh' };
const withTrigger = (changes, others = {}) => ({
  ...project,
  triggers: { fresh: { ...fresh, ...changes }, ...others },
});

const withSteps = (...steps) => ({
  ...project,
  triggers: { nightly: { on: { schedule: 'rate(1 day)' }, steps: steps.map((step) => ({ job: 'totals', ...step })) } },
});

test("a trigger takes the project's inputs that its job declares, and keeps its other fields", () => {
  expect(defineConfig(withTrigger({ outFormat: 'csv' })).triggers.fresh).toEqual({
    uploads: ['s3://shop/orders/'],
    steps: [{ job: 'totals', inputs: { orders: ['s3://shop/orders/'] }, out: 's3://shop/fresh', outFormat: 'csv' }],
  });
});

test.each([
  [{ ...project, trigger: {} }, /"trigger"/],
  [{ jobs: ['totals'] }, /defineJob.*\n.*jobs\[0\]/],
  [{ jobs: [totals, totals] }, /two jobs are called "totals"\n.*jobs\[1\]/],
  [{ inputs: { orders: 'https://example.com/a.csv' } }, /inputs\.orders/],
  [{ inputs: { orders: 's3:/shop/orders' } }, /inputs\.orders/],
  [{ ...project, triggers: { 'my trigger': fresh } }, /up to 40 letters.*\n.*my trigger/],
  [withTrigger({ job: 'total' }), /"total" is not in "jobs", which has: totals\n.*triggers\.fresh\.job/],
  [withTrigger({ on: {} }), /triggers\.fresh\.on/],
  [withTrigger({ on: { uplaod: 's3://shop/orders/' } }), /"uplaod"/],
  [withTrigger({ on: { upload: 'orders/' } }), /triggers\.fresh\.on\.upload/],
  [withTrigger({ on: { upload: 's3://shop/*.csv' } }), /not a glob/],
  [withTrigger({ out: undefined }), /triggers\.fresh\.out/],
  [withTrigger({ out: './reports' }), /triggers\.fresh\.out/],
  [withTrigger({ outFormat: 'xml' }), /triggers\.fresh\.outFormat/],
  [withTrigger({ outformat: 'csv' }), /"outformat"\n.*triggers\.fresh/],
  [withTrigger({ params: { atLeast: 'many' } }), /triggers\.fresh\.params/],
  [withTrigger({ inputs: { order: 's3://shop/x' } }), /no such input\n.*triggers\.fresh\.inputs\.order/],
  [withTrigger({ inputs: { orders: 'data/' } }), /cannot read data\/.*\n.*triggers\.fresh\.inputs\.orders/],
  [{ ...withTrigger({}), inputs: {} }, /needs this input.*\n.*triggers\.fresh\.inputs\.orders/],
  [{ ...project, triggers: { a: { on: fresh.on, steps: [{ job: 'totals' }] } } }, /triggers\.a\.steps\[0\]\.out/],
  [withTrigger({ out: 's3://shop/orders/totals' }), /start it again\n.*triggers\.fresh\.out/],
  [withTrigger({ on: { upload: 's3://shop' } }), /start it again/],
  [withTrigger({ on: { schedule: 'rate(1 day)' }, out: 's3://shop/orders' }), /own input.*\n.*triggers\.fresh\.out/],
  ...['s3://shop/**/*.parquet', 's3://shop/*', 's3://shop/f*/*'].map((orders) => [
    withTrigger({ inputs: { orders } }),
    /own input.*\n.*triggers\.fresh\.out/,
  ]),
  [
    withSteps(
      { out: 's3://shop/clean' },
      { inputs: { orders: 's3://shop/clean/totals' }, out: 's3://shop/orders/sum' },
    ),
    /own input, s3:..shop.orders.\n.*triggers\.nightly\.steps\[1\]\.out/,
  ],
  [
    withTrigger(
      {},
      {
        back: {
          on: { upload: 's3://shop/fresh/totals/' },
          sql: 'SELECT 1',
          inputs: { t: 's3://lake/t' },
          out: 's3://shop/orders/x',
        },
      },
    ),
    /for ever: fresh → back → fresh/,
  ],
])('mistake %# is refused, naming its field', (definition, message) => {
  expect(() => defineConfig(definition)).toThrow(message);
});

test.each(['s3://shop/orders-report', 's3://shop-reports/', 'stack://output/fresh'])(
  '%s is outside the input',
  (out) => {
    expect(defineConfig(withTrigger({ out, on: { upload: 's3://shop/orders' } })).triggers.fresh.steps[0].out).toBe(
      out,
    );
  },
);

test.each(['s3://shop/*.csv', 's3://shop/**/*.csv', 's3://shop/*/orders.parquet', 'glue://shop/fresh'])(
  'the input %s does not take in the output',
  (orders) => {
    expect(defineConfig(withTrigger({ inputs: { orders } })).triggers.fresh.steps[0].inputs.orders).toEqual([orders]);
  },
);

test.each([
  'cron(0 3 * * ? *)',
  'cron(0/15 8-17 ? JAN-MAR,dec MON-FRI 2030)',
  'cron(*/5 * L * ? *)',
  'cron(0 10 ? * FRI#3 *)',
  'cron(0 10 ? * 6L *)',
  'cron(0 10 3W * ? *)',
  'rate(1 minute)',
  'rate(12 hours)',
])('%s is a schedule', (schedule) => {
  expect(defineConfig(withTrigger({ on: { schedule } })).triggers.fresh.schedule).toBe(schedule);
});

test.each([
  ['0 3 * * *', /such as cron/],
  ['cron(0 3 * * *)', /six fields/],
  ['cron(0 3 * * * *)', /must be \?/],
  ['cron(0 24 * * ? *)', /"24" is not a valid hour/],
  ['cron(0 3 ? * 0 *)', /day of the week/],
  ['rate(1 hours)', /rate\(1 hour\)/],
  ['rate(30 seconds)', /minutes, hours or days/],
])('%s is not', (schedule, message) => {
  expect(() => defineConfig(withTrigger({ on: { schedule } }))).toThrow(message);
});

const withQuery = (sql) => withQueryInputs(defineConfig(withTrigger({ job: undefined, sql })));

test("a trigger's query gets the project's inputs that it names, and the paths in it", async () => {
  const { triggers } = await withQuery(
    `WITH other AS (FROM Orders) FROM other, 's3://lake/rates.csv', 'stack://input/a.csv'`,
  );
  expect(Object.values(triggers.fresh.steps[0].inputs).flat().sort()).toEqual([
    's3://lake/rates.csv',
    's3://shop/orders/',
    'stack://input/a.csv',
  ]);
});

test.each([
  ['SELEC 1', /triggers\.fresh\.sql: .*syntax error/is],
  ['FROM order_lines', /triggers\.fresh\.sql: it reads "order_lines"/],
  ['FROM other', /cannot read data\/.*\n.*triggers\.fresh\.inputs\.other/],
  [`FROM 's3://shop/'`, /own input.*\n.*triggers\.fresh\.out/],
])('the query %s is refused before a deploy', async (sql, message) => {
  await expect(withQuery(sql)).rejects.toThrow(message);
});
