import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { checkStack } from '../../client/remote/checks.ts';
import { refusal, startS3Server } from '../stores/s3-server.ts';
import { tempFolder } from '../support/folders.ts';

const Variables = {
  PINTAIL_BUCKET: 'bucket',
  PINTAIL_DISK_MB: '512',
  PINTAIL_CONCURRENCY: '8',
  PINTAIL_SETTLE_SECONDS: '10',
  PINTAIL_PIPELINE_ARN: 'pipeline',
  PINTAIL_UPLOADS_ARN: 'uploads',
};

let server;

beforeAll(async () => {
  server = await startS3Server(['bucket']);
  vi.stubEnv('AWS_ENDPOINT_URL', server.endpoint);
});

afterAll(() => server.close());

/** The findings that are not `ok`, for an account that answers in this way. */
async function problems({
  allowed = 10,
  memory = 2048,
  reserved = {},
  stage = 'dev',
  service = 'pintail',
  buckets = {},
}) {
  const json = (body, status = 200, headers = {}) => ({ status, headers, body: JSON.stringify(body) });
  server.intercept = ({ bucket, key, headers }, answer) => {
    if (bucket === 'bucket') return answer();
    if (buckets[bucket]) return buckets[bucket];
    if (headers['x-amz-target']) return json({ status: 'ACTIVE' });
    if (key.startsWith('account-settings')) return json({ AccountLimit: { UnreservedConcurrentExecutions: allowed } });
    const [, name, what] = new RegExp(`${service}-dev-(\\w+)/(\\w+)`).exec(key) ?? [];
    if (!name) return json({}, 404, { 'x-amzn-errortype': 'ResourceNotFoundException' });
    if (what === 'concurrency') return json({ ReservedConcurrentExecutions: reserved[name] });
    return json({ State: 'Active', MemorySize: memory, Environment: { Variables } });
  };
  const findings = await checkStack(stage);
  return findings
    .filter(({ verdict }) => verdict !== 'ok')
    .map(({ verdict, subject, detail }) => `${verdict} ${subject}: ${detail}`);
}

test("the defaults fit a new account's ten functions", async () => {
  expect(await problems({ allowed: 10 })).toEqual([]);
});

test.each([
  [{ allowed: 9 }, [/^warn concurrency.*concurrency=7/]],
  [{ allowed: 5 }, [/^fail concurrency.*concurrency=3/]],
  [{ reserved: { trigger: 0, mapper: 4 } }, [/^warn mapper.*4 at once/, /^fail trigger.*switched off/]],
  [{ memory: 512 }, [/^warn mapper.*vCPU/, /^warn reducer.*vCPU/]],
])('%j is reported, with the setting to change', async (account, expected) => {
  expect(await problems(account)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('a stack that is not there is named, with the command that deploys it', async () => {
  await expect(problems({ stage: 'prod' })).rejects.toThrow(/pintail-prod.*us-east-1.*serverless deploy --stage prod/);
});

test("in a project, the stack is the service's, and each watched bucket must send its events to EventBridge there", async () => {
  const project = tempFolder({
    'serverless.yml':
      'service: "shop" # ours\nprovider: { name: aws, region: eu-west-1 }\nresources: { Outputs: { A: { Value: !Ref B } } }',
    'pintail.config.ts': `import { defineConfig } from 'pintail';
      const upload = ['s3://sending/a/', 's3://sending/b/', 's3://silent/', 's3://distant/', 's3://closed/'];
      export default defineConfig({ triggers: { a: { on: { upload }, sql: 'SELECT 1', out: 'stack://output/a' } } });`,
  });
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(project);
  onTestFinished(() => cwd.mockRestore());
  const buckets = {
    sending: {
      status: 200,
      body: '<NotificationConfiguration><EventBridgeConfiguration/></NotificationConfiguration>',
    },
    silent: { status: 200, body: '<NotificationConfiguration/>' },
    distant: { ...refusal(301, 'PermanentRedirect'), headers: { 'x-amz-bucket-region': 'us-west-2' } },
    closed: refusal(403, 'AccessDenied'),
  };
  expect(await problems({ service: 'shop', buckets })).toEqual([
    expect.stringMatching(/^fail eventbridge: EventBridge is off for s3:..silent/),
    expect.stringMatching(/^fail eventbridge: s3:..distant.*us-west-2.*eu-west-1/),
    expect.stringMatching(/^warn eventbridge: could not be checked: s3:..closed/),
  ]);
});
