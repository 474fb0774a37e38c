import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import validate from 'asl-validator';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createJobLoader } from '../../client/local/load-job.ts';
import { uploadRequest } from '../../client/remote/upload.ts';
import { defineConfig, defineJob } from '../../shared/index.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { bridgeEvent, uploadEvent } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';
import { startEnforcedStack } from './enforced-stack.ts';
import { isAllowed, loadStack } from './policies.ts';

const config = defineConfig({
  jobs: [defineJob({ name: 'totals', inputs: ['orders'], tables: { total: 'SELECT sum(n) AS n FROM orders' } })],
  inputs: { orders: 's3://store/orders/' },
  triggers: {
    shop: {
      on: { upload: 'stack://input/shop/' },
      job: 'totals',
      inputs: { orders: 'stack://input/shop/' },
      out: 'stack://output/shop/totals',
    },
    fresh: { on: { upload: 's3://store/orders/' }, job: 'totals', out: 's3://store/fresh', outFormat: 'csv' },
  },
});

const BUCKET = 'pintail-dev-123456789012-us-east-1';
const home = `s3://${BUCKET}`;
const disk = tempFolder();
const folder = tempFolder({
  'job.ts': `import { defineJob } from 'pintail';
    export default defineJob({ name: 'own', inputs: ['orders', 'shops'], tables: {
      sums: 'SELECT shop, sum(n) AS n FROM orders GROUP BY shop',
      named: 'SELECT city, n FROM sums JOIN shops USING (shop) ORDER BY n' } });`,
});

let stack;
let aws;
let store;

beforeAll(async () => {
  stack = loadStack(config, { readBuckets: 'lake/raw', writeBuckets: 's3://reports/' });
  aws = await startEnforcedStack(stack, [BUCKET, 'lake', 'reports', 'store'], disk);
  store = new S3Store();
  aws.s3.put('lake/raw/orders/1.csv', 'shop,n\na,1\nb,2\n');
  aws.s3.put('lake/raw/orders/2.csv', 'shop,n\na,30\n');
  aws.s3.put('lake/raw/shops.csv', 'shop,city\na,Oslo\nb,Lima\n');
  aws.s3.put('lake/private/salaries.csv', 'n\n1\n');
});

afterAll(() => aws.s3.close());

let uploads = 0;
async function upload(key, content) {
  await store.write(`${home}/${key}`, typeof content === 'string' ? content : JSON.stringify(content));
  await aws.invoke('trigger', uploadEvent(await store.stat(`${home}/${key}`), String(uploads++)));
  await aws.settled();
  return aws.s3.text(`${BUCKET}/${key}.error.txt`);
}

describe('with roles enforced', () => {
  test('a job file reads one bucket and replaces its output in another, and an upload runs its job', async () => {
    const request = await uploadRequest(
      { store, home, loadJob: createJobLoader() },
      {
        job: join(folder, 'job.ts'),
        inputs: { orders: 's3://lake/raw/orders', shops: 's3://lake/raw/shops.csv' },
        out: 's3://reports/daily',
        outFormat: 'csv',
        splitSize: 16,
        partitions: 2,
      },
    );
    for (const _ of ['first', 'again']) expect(await upload('requests/own.json', request)).toBeUndefined();
    const parts = [...aws.s3.objects.keys()].filter((path) => /^reports\/daily\/named\/.*csv$/.test(path));
    expect(parts.map(aws.s3.text).join('').replaceAll('city,n\n', '')).toBe('Lima,2\nOslo,31\n');

    await upload('input/shop/1.csv', 'n\n1\n');
    expect(aws.s3.text(`${BUCKET}/output/shop/totals/_STATUS.txt`)).toMatch(/succeeded/);
    expect(await upload('requests/typo.json', { sql: 'SELECT nope' })).toMatch(/nope/);
    expect(await upload('requests/broken.json', '{')).toMatch(/not valid JSON/);

    expect(aws.denied).toEqual([]);
    const calls = [
      'coordinator s3:DeleteObject',
      'mapper s3:GetObject',
      'reducer s3:PutObject',
      'trigger states:StartExecution',
    ];
    expect([...aws.used]).toEqual(expect.arrayContaining(calls));
    expect(readdirSync(disk, { recursive: true }).filter((path) => path !== 'pintail')).toEqual([]);
    const logged = aws.logs.map((line) => JSON.parse(line)).find(({ requestId }) => requestId === 'reducer');
    expect(logged).toMatchObject({
      run: expect.stringMatching(/^request-own-/),
      task: expect.stringMatching(`^${logged.stage}/`),
    });
  });

  test("the configuration alone grants a trigger's places, and a request may leave out the project's input", async () => {
    aws.s3.put('store/orders/1.csv', 'n\n20\n22\n');
    await aws.invoke('trigger', bridgeEvent('s3://store/orders/1.csv'));
    await aws.settled();
    expect(aws.s3.text('store/fresh/_STATUS.txt')).toMatch(/succeeded/);
    expect(
      await upload('requests/default.json', { job: 'totals', out: `${home}/output/default`, outFormat: 'csv' }),
    ).toBeUndefined();
    const parts = [...aws.s3.objects.keys()].filter((path) => /\/(fresh|default)\/total\/.*csv$/.test(path));
    expect(parts.map(aws.s3.text)).toEqual(['n\n42\n', 'n\n42\n']);
    expect(aws.denied).toEqual([]);
  });

  test('a place that was not granted fails the run, naming the parameter', async () => {
    const read = { sql: 'FROM t', inputs: { t: 's3://lake/private/salaries.csv' } };
    expect(await upload('requests/read.json', read)).toMatch(/readBuckets=lake/);
    const write = { sql: 'FROM t', inputs: { t: 's3://lake/raw/shops.csv' }, out: 's3://lake/raw/out' };
    expect(await upload('requests/write.json', write)).toMatch(/writeBuckets=lake/);
  });

  test('code is run only from jobs/, and only as it was uploaded', async () => {
    const name = `${'0'.repeat(64)}.mjs`;
    const code = 'globalThis.planted = true;';
    for (const key of ['input', 'jobs/../input', 'jobs']) aws.s3.put(`${BUCKET}/${key}/${name}`, code);
    for (const job of [`${home}/input/${name}`, `${home}/jobs/../input/${name}`, join(folder, 'job.ts')]) {
      expect(await upload('requests/code.json', { job })).toMatch(/has no job/);
    }
    expect(await upload('requests/code.json', { job: `${home}/jobs/${name}` })).toMatch(/changed after upload/);
    expect(globalThis.planted).toBeUndefined();
  });
});

test.each([
  ['CoordinatorRole', ['output/x', 'runs/x', 'scratch/x']],
  ['MapperRole', ['runs/x', 'scratch/x']],
  ['ReducerRole', ['runs/x', 'scratch/x']],
  ['TriggerRole', ['triggers/x']],
  ['PipelineRole', []],
])('%s may write only %j', (role, expected) => {
  const keys = ['input/x', 'jobs/x', 'output/x', 'requests/x.json', 'runs/x', 'scratch/x', 'triggers/x'];
  expect(keys.filter((key) => isAllowed(stack, role, 's3:PutObject', `arn:aws:s3:::${BUCKET}/${key}`))).toEqual(
    expected,
  );
});

test.each(['Pipeline', 'Uploads'])('%s is a valid state machine, and its role lets it call its functions', (id) => {
  const { DefinitionString, DefinitionSubstitutions } = stack.Resources[id].Properties;
  const filled = DefinitionString.replace(/\$\{(\w+)\}/g, 'arn:aws:lambda:us-east-1:123456789012:function:$1');
  expect(validate(JSON.parse(filled)).errors).toEqual([]);
  const called = [...DefinitionString.matchAll(/"Resource": "\$\{(?!LambdaInvoke)(\w+)\}"/g)].map(
    ([, name]) => DefinitionSubstitutions[name],
  );
  expect(new Set(called.map((arn) => isAllowed(stack, `${id}Role`, 'lambda:InvokeFunction', arn)))).toEqual(
    new Set([true]),
  );
});

test('the pipeline may start and follow the children of its Distributed Map', () => {
  const { Label } = JSON.parse(stack.Resources.Pipeline.Properties.DefinitionString).States.DistributedMap;
  const machine = stack.functions.mapper.environment.PINTAIL_PIPELINE_ARN;
  const child = `${machine.replace(':stateMachine:', ':execution:')}/${Label}:id`;
  const needs = [
    ['states:StartExecution', machine],
    ['states:DescribeExecution', child],
    ['states:StopExecution', child],
  ];
  expect(needs.filter((need) => !isAllowed(stack, 'PipelineRole', ...need))).toEqual([]);
});
