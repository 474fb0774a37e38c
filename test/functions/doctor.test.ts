import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { checkStack } from '../../client/remote/checks.ts';
import { startS3Server } from '../stores/s3-server.ts';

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
async function problems({ allowed = 10, memory = 2048, reserved = {}, stage = 'dev' }) {
  const json = (body, status = 200, headers = {}) => ({ status, headers, body: JSON.stringify(body) });
  server.intercept = ({ bucket, key, headers }, answer) => {
    if (bucket === 'bucket') return answer();
    if (headers['x-amz-target']) return json({ status: 'ACTIVE' });
    if (key.startsWith('account-settings')) return json({ AccountLimit: { UnreservedConcurrentExecutions: allowed } });
    const [, name, what] = /pintail-dev-(\w+)\/(\w+)/.exec(key) ?? [];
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
