import { expect, onTestFinished, test, vi } from 'vitest';
import { parseParams } from '../../functions/stack/params.ts';
import { PintailPlugin } from '../../functions/stack/plugin.ts';
import { bucketName } from '../../functions/stack/stack.ts';
import { defineConfig } from '../../shared/index.ts';
import { isAllowed, loadStack, mayUseKey } from '../functions/policies.ts';
import { startS3Server } from '../stores/s3-server.ts';

const query = (on, out, t = 's3://shop/orders/') => ({ on, sql: 'FROM t', inputs: { t }, out });
const config = defineConfig({
  inputs: { logs: 's3://lake/logs/2026-*/a.csv', sales: 'glue://Mart/sales', local: 'data/' },
  triggers: {
    fresh: query({ upload: ['s3://shop/orders/', 's3://shop/orders/late/', 's3://drop'] }, 's3://shop/fresh'),
    nightly: query({ schedule: 'cron(0 3 * * ? *)' }, 'stack://output/nightly'),
    own: query({ upload: 'stack://input/año=2026/' }, 'stack://output/own', 'stack://input/año=2026/'),
  },
});

const ofType = ({ Resources }, type) =>
  Object.values(Resources).flatMap(({ Type, Properties }) => (Type === type ? Properties : []));
const ROLES = ['Coordinator', 'Mapper', 'Reducer', 'Trigger'];
const rolesThatMay = (stack, action, resource) =>
  ROLES.filter((name) => isAllowed(stack, `${name}Role`, action, resource));
const key = (id) => `arn:aws:kms:us-east-1:123456789012:key/${id}`;

test.each([
  ['s3:GetObject', 'shop/orders/2026/1.csv', ['Coordinator', 'Mapper', 'Trigger']],
  ['s3:GetObject', 'lake/logs/2026-03/a.csv', ['Coordinator', 'Mapper']],
  ['s3:GetObject', 'lake/logs/2025-03/a.csv', []],
  ['s3:GetObject', 'shop/orders-private/1.csv', []],
  ['s3:PutObject', 'shop/orders/1.csv', []],
  ['s3:DeleteObject', 'shop/fresh/result/part-0.parquet', ['Coordinator']],
  ['s3:PutObject', 'shop/fresh/_STATUS.txt', ['Coordinator', 'Trigger']],
  ['s3:PutObject', 'pintail-dev-123456789012-us-east-1/cache/x', ['Coordinator', 'Mapper', 'Reducer']],
])('%s on %s is granted to %j', (action, path, roles) => {
  expect(rolesThatMay(loadStack(config), action, `arn:aws:s3:::${path}`)).toEqual(roles);
});

test('a Glue table is granted with its database and the catalog, and no other table is', () => {
  const stack = loadStack(config);
  const may = (resource) =>
    isAllowed(stack, 'CoordinatorRole', 'glue:GetPartitions', `arn:aws:glue:us-east-1:123456789012:${resource}`);
  expect(['catalog', 'database/mart', 'table/mart/sales', 'table/mart/salaries'].map(may)).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test('each prefix and schedule has one rule, which alone may call the trigger', () => {
  const stack = loadStack(config);
  const rules = ofType(stack, 'AWS::Events::Rule');
  expect(rules.map(({ EventPattern, ScheduleExpression }) => EventPattern?.detail ?? ScheduleExpression)).toEqual([
    { bucket: { name: ['drop'] } },
    { bucket: { name: ['shop'] }, object: { key: [{ prefix: 'orders/' }] } },
    'cron(0 3 * * ? *)',
  ]);
  const callers = ofType(stack, 'AWS::Lambda::Permission').filter(
    ({ Principal }) => Principal === 'events.amazonaws.com',
  );
  expect(callers.map(({ SourceArn }) => stack.Resources[SourceArn.replace('.Arn', '')].Properties)).toEqual(rules);
  const own = stack.Resources.Bucket.Properties.NotificationConfiguration.LambdaConfigurations;
  expect(own.slice(0, 2).map(({ Event, Filter }) => [Event, Filter.S3Key.Rules[0].Value])).toEqual([
    ['s3:ObjectCreated:*', 'input/a'],
    ['s3:ObjectRemoved:*', 'input/a'],
  ]);
});

test('each key is granted to those who use it', async () => {
  const stack = loadStack(config, {
    bucketKey: key('own'),
    readKeys: `${key('a')}, ${key('b')}`,
    writeKey: key('out'),
  });
  const users = async (action, id) => {
    const verdicts = await Promise.all(ROLES.map((name) => mayUseKey(stack, `${name}Role`, action, key(id))));
    return ROLES.filter((_, index) => verdicts[index]);
  };
  expect(await users('kms:GenerateDataKey', 'own')).toEqual(ROLES);
  expect(await users('kms:Decrypt', 'b')).toEqual(['Coordinator', 'Mapper', 'Trigger']);
  expect(await users('kms:GenerateDataKey', 'b')).toEqual([]);
  expect(await users('kms:GenerateDataKey', 'out')).toEqual(['Coordinator', 'Trigger']);
  expect(stack.functions.coordinator.environment.PINTAIL_OUTPUT_KMS_KEY).toBe(key('out'));
  expect(stack.Resources.Bucket.Properties.BucketEncryption.ServerSideEncryptionConfiguration).toEqual([
    { ServerSideEncryptionByDefault: { SSEAlgorithm: 'aws:kms', KMSMasterKeyID: key('own') }, BucketKeyEnabled: true },
  ]);
});

test("the provider's tags, boundary and subnets reach Pintail's resources", () => {
  const permissionsBoundary = 'arn:aws:iam::123456789012:policy/edge';
  const stack = loadStack(
    config,
    {},
    { tags: { team: 'data' }, iam: { role: { permissionsBoundary } }, vpc: { subnetIds: ['subnet-1'] } },
  );
  const Tags = [{ Key: 'team', Value: 'data' }];
  expect(ofType(stack, 'AWS::IAM::Role')).toMatchObject(
    Array(6).fill({ Tags, PermissionsBoundary: permissionsBoundary }),
  );
  expect(stack.Resources.Bucket.Properties.Tags).toEqual(Tags);
  expect(rolesThatMay(stack, 'ec2:CreateNetworkInterface', '*')).toHaveLength(4);
  expect(rolesThatMay(loadStack(config), 'ec2:CreateNetworkInterface', '*')).toEqual([]);
  expect(stack.Outputs.MapperRoleArn).toEqual({ Value: 'MapperRole.Arn' });
});

test("a long or mixed-case stack's name still makes a bucket's name, and one of its own", () => {
  const names = [`${'a'.repeat(40)}-dev`, `${'a'.repeat(40)}-prod`, 'Shop-dev', 'shop-dev'].map((name) =>
    bucketName({ name, region: 'ap-southeast-2' }).replace('{AccountId}-{Region}', '123456789012-ap-southeast-2'),
  );
  expect(new Set(names).size).toBe(4);
  for (const name of names) expect(name).toMatch(/^[a-z0-9-]{3,63}$/);
});

test.each([
  [{ memory: '2GB' }, /--param memory: "2GB" is not a whole number/],
  [{ readBuckets: 'lake,Not A Bucket' }, /readBuckets: item 2 of/],
  [{ bucketKey: 'alias/mine' }, /bucketKey.*not a key's ARN/],
  [{ logDays: 10 }, /logDays: 10 is not one of/],
])('%j is refused by name', (params, message) => {
  expect(() => parseParams(params)).toThrow(message);
});

function pluginFor({ inputs, triggers, ...service }) {
  const provider = { compiledCloudFormationTemplate: { Resources: {}, Outputs: {} } };
  const serverless = {
    configurationInput: { params: { default: { memory: 1024, disk: 512 }, dev: { memory: 3008 } } },
    processedInput: { options: { param: ['disk=1024', 'mine=a=b'] } },
    service: { service: 'shop', functions: {}, provider, ...service },
    getProvider: () => ({ getStage: () => 'dev', getRegion: () => 'us-east-1' }),
  };
  return Object.assign(new PintailPlugin(serverless, async () => defineConfig({ inputs, triggers })), { serverless });
}

test("a flag overrides a stage's parameter, and that the default, and the service's own functions are untouched", () => {
  const plugin = pluginFor({ functions: { hello: { handler: 'hello.handler' } } });
  plugin.addFunctions();
  const { hello, mapper } = plugin.serverless.service.functions;
  expect(hello).toEqual({ handler: 'hello.handler' });
  expect(mapper).toMatchObject({ name: 'shop-dev-mapper', memorySize: 3008, ephemeralStorageSize: 1024 });
});

test.each([
  [{ functions: { mapper: {} } }, 'addFunctions', /functions\.mapper has a name/],
  [{ resources: { Resources: { Bucket: {} } } }, 'addResources', /resources\.Resources\.Bucket has a name/],
  [{ triggers: { a: query({ upload: 'stack://runs/' }, 's3://out') } }, 'package', /triggers\.a\.on\.upload/],
  [
    { triggers: { a: query({ upload: 's3://shop/orders/' }, 'stack://input/a') } },
    'package',
    /triggers\.a: stack:..input.a is kept/,
  ],
])("%j takes what is Pintail's, and is refused", async (service, method, message) => {
  await expect(async () => pluginFor(service)[method]()).rejects.toThrow(message);
});

test("a Glue table's files are granted where the catalog says, and one that is not there is a warning", async () => {
  const server = await startS3Server([]);
  server.intercept = ({ body }) =>
    JSON.parse(body).Name === 'sales'
      ? {
          status: 200,
          body: JSON.stringify({ Table: { StorageDescriptor: { Location: 's3a://warehouse/mart/sales' } } }),
        }
      : { status: 400, body: JSON.stringify({ __type: 'EntityNotFoundException', message: 'Entity Not Found' }) };
  vi.stubEnv('AWS_ENDPOINT_URL', server.endpoint);
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  onTestFinished(() => [write.mockRestore(), vi.unstubAllEnvs(), server.close()]);

  const plugin = pluginFor({ inputs: { a: 'glue://mart/sales', b: 'glue://mart/later' } });
  await plugin.addResources();
  const { MapperRole } = plugin.serverless.service.provider.compiledCloudFormationTemplate.Resources;
  expect(JSON.stringify(MapperRole)).toContain(':s3:::warehouse/mart/sales/*"');
  expect(write.mock.calls.join('')).toMatch(/glue:..mart.later are not granted \(Entity Not Found\)/);
});

test('no ARN names a partition', async () => {
  const plugin = pluginFor({ triggers: { a: query({ upload: 's3://shop/orders/' }, 's3://shop/out') } });
  plugin.addFunctions();
  await plugin.addResources();
  const partitions = JSON.stringify(plugin.serverless.service).match(/(?<=arn:)(\$\{.*?\}|[\w-]+)/g);
  expect(new Set(partitions)).toEqual(new Set([`\${AWS::Partition}`]));
});
