import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  BatchCreatePartitionCommand,
  CreateDatabaseCommand,
  CreateTableCommand,
  DeleteDatabaseCommand,
  GlueClient,
} from '@aws-sdk/client-glue';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import {
  CreateBucketCommand,
  DeleteBucketCommand,
  GetBucketNotificationConfigurationCommand,
  PutBucketNotificationConfigurationCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { FETCHED_FOLDER } from '../../functions/stack/duckdb.ts';
import { listAll, readBytes } from '../../shared/stores/objects.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';
import { root } from '../support/serverless.ts';
import { deltaTable, field, metaData, protocol, remove } from '../tables/delta-table.ts';
import { gluePartition, glueTable } from '../tables/glue-tables.ts';
import { watchRoles } from './support/roles.ts';
import { eventually, queryTable, store } from './support/stack.ts';

const service = `shop-${randomBytes(4).toString('hex')}`;
const Bucket = `${service}-data`;
const shop = `s3://${Bucket}`;
const DatabaseName = service.replace('-', '_');
const glue = new GlueClient();
const cwd = join(tempFolder(), service);
const s3 = new S3Client({ forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL) });

// Only the deploy has SHOP in its environment. A simulator fires the schedule sooner, if it is told to.
const CONFIG = `import { defineConfig } from 'pintail';
import totals from './jobs/totals.ts';

const shop = process.env.SHOP;

export default defineConfig({
  jobs: [totals],
  inputs: { orders: shop + '/orders/', visits: 'glue://${DatabaseName}/visits', prices: shop + '/prices' },
  triggers: {
    fresh: { on: { upload: shop + '/orders/' }, job: 'totals', out: shop + '/fresh' },
    grand: {
      on: { upload: shop + '/fresh/totals/' },
      sql: 'SELECT sum(total)::INT AS total FROM t',
      inputs: { t: shop + '/fresh/totals/' },
      out: shop + '/grand',
    },
    timed: { on: { schedule: 'rate(1 minute)' }, job: 'totals', inputs: { orders: shop + '/late/' }, out: shop + '/timed' },
  },
});`;

const OWN_PARTS = `
functions:
  hello:
    handler: hello.handler
package:
  excludeDevDependencies: false
  patterns: ["!node_modules/pintail/**"]
resources:
  Resources:
    Notes: { Type: AWS::SQS::Queue, Properties: { QueueName: ${service}-notes } }
  Outputs:
    NotesArn: { Value: !GetAtt Notes.Arn }
`;

const command = (...args) => pintail(args, { cwd, env: { SHOP: shop } });
const serverless = async (...args) => {
  const options = { cwd, env: { ...process.env, SHOP: shop, NO_COLOR: '1' } };
  const script = `${root}node_modules/serverless/bin/serverless.js`;
  return (await promisify(execFile)(process.execPath, [script, ...args], options)).stdout;
};
const empty = async (bucket) => store.remove((await listAll(store, bucket)).map(({ uri }) => uri));
const statusOf = async (out) => String(await readBytes(store, `${shop}/${out}/_STATUS.txt`));

let printed;
let roles;
const output = (name) => new RegExp(`^\\s*${name}: (\\S+)$`, 'm').exec(printed)[1];

beforeAll(async () => {
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  symlinkSync(root, join(cwd, 'node_modules/pintail'));
  await command('init');
  // As a deploy from another system leaves it.
  mkdirSync(join(cwd, FETCHED_FOLDER), { recursive: true });
  writeFileSync(join(cwd, FETCHED_FOLDER, 'libduckdb.so'), '');
  writeFileSync(join(cwd, 'pintail.config.ts'), CONFIG);
  writeFileSync(join(cwd, 'hello.mjs'), 'export const handler = async () => "hello";');
  appendFileSync(join(cwd, 'serverless.yml'), OWN_PARTS);
  await s3.send(new CreateBucketCommand({ Bucket }));
  await glue.send(new CreateDatabaseCommand({ DatabaseInput: { Name: DatabaseName } }));
  const visits = glueTable(`${shop}/visits`, 'json', { item: 'int' }, { keys: { year: 'int' } });
  await glue.send(new CreateTableCommand({ DatabaseName, TableInput: { Name: 'visits', ...visits } }));
  printed = await serverless('deploy', '--verbose', '--param', 'settleSeconds=2');
  roles = await watchRoles(cwd);
});

afterAll(async () => {
  await empty(`s3://${output('BucketName')}`);
  await serverless('remove');
  await glue.send(new DeleteDatabaseCommand({ Name: DatabaseName }));
  await empty(shop);
  await s3.send(new DeleteBucketCommand({ Bucket }));
});

test("the stack is the project's: its name, its own function and resource, and its jobs alone", async () => {
  expect(output('StateMachineArn')).toMatch(new RegExp(`:${service}-dev$`));
  expect(output('NotesArn')).toMatch(/-notes$/);
  const { Payload } = await new LambdaClient().send(new InvokeCommand({ FunctionName: `${service}-dev-hello` }));
  expect(Payload.transformToString()).toBe('"hello"');
  // A zip holds its entries' names as plain text.
  const ownZip = readFileSync(join(cwd, `.serverless/${service}.zip`));
  expect(['hello.mjs', 'libduckdb.so'].map((name) => ownZip.includes(name))).toEqual([true, false]);
  const { stderr } = await command('run', 'exoplanet-esi', '--input', 'planets=sample/orders.csv', '--stage', 'dev');
  expect(stderr).toMatch(/The stack has no job "exoplanet-esi". It has: totals\./);
});

test("the deploy leaves the bucket's notifications alone, and doctor says that EventBridge is off", async () => {
  const { $metadata, ...notifications } = await s3.send(new GetBucketNotificationConfigurationCommand({ Bucket }));
  expect(notifications).toEqual({});
  expect(await command('doctor')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`EventBridge is off for ${shop}`),
  });
});

test('uploads and deletes in another bucket run the job, whose output starts the next trigger', async () => {
  const NotificationConfiguration = { EventBridgeConfiguration: {} };
  await s3.send(new PutBucketNotificationConfigurationCommand({ Bucket, NotificationConfiguration }));
  const grandTotalIs = (total) =>
    eventually(async () => expect(await queryTable(`${shop}/grand/result`)).toEqual([{ total }]));

  await store.write(`${shop}/orders/100% a+b.csv`, 'customer,amount\nAna,30\nBo,5\n');
  await store.write(`${shop}/orders/más.csv`, 'customer,amount\nAna,7\n');
  await grandTotalIs(42);
  await store.remove([`${shop}/orders/100% a+b.csv`]);
  await grandTotalIs(7);
  expect(await statusOf('fresh')).toMatch(/succeeded/);
});

test('a schedule runs its job', async () => {
  await eventually(async () => expect(await statusOf('timed')).toMatch(/Waiting for input "orders"/));
  await store.write(`${shop}/late/1.csv`, readFileSync(join(cwd, 'sample/orders.csv')));
  const sql = 'SELECT sum(orders)::INT AS orders FROM t';
  await eventually(async () => expect(await queryTable(`${shop}/timed/totals`, sql)).toEqual([{ orders: 6 }]));
  await empty(`${shop}/late`);
});

test("a query joins the project's Glue and Delta tables", async () => {
  const PartitionInputList = [gluePartition(`${shop}/visits/a`, '2020'), gluePartition(`${shop}/visits/b`, '2021')];
  await glue.send(new BatchCreatePartitionCommand({ DatabaseName, TableName: 'visits', PartitionInputList }));
  await store.write(`${shop}/visits/a/0`, '{"item":1}\n{"item":1}\n');
  await store.write(`${shop}/visits/b/0`, '{"item":1}\n');
  const {
    root: folder,
    commit,
    add,
  } = await deltaTable({
    'old.parquet': 'SELECT 1 AS item, 5 AS price',
    'new.parquet': 'SELECT 1 AS item, 7 AS price',
  });
  await commit(protocol(), metaData([field('item', 'integer'), field('price', 'integer')]), add('old.parquet'));
  await commit(remove('old.parquet'), add('new.parquet'));
  for (const { uri } of await listAll(store, folder))
    await store.copy(uri, `${shop}/prices${uri.slice(folder.length)}`);

  const query = 'SELECT year, sum(price) AS paid FROM visits JOIN prices USING (item) GROUP BY year ORDER BY year';
  const { stdout, stderr } = await command('sql', query, '--stage', 'dev', '--format', 'csv');
  expect(stdout, stderr).toBe('year,paid\n2020,14\n2021,7\n');
});

test.runIf(process.env.AWS_ENDPOINT_URL)(
  "all that the functions asked of AWS is allowed by the project's roles",
  () => {
    expect(roles.count()).toBeGreaterThan(0);
    expect(roles.denied()).toEqual([]);
  },
);
