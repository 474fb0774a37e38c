import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { listAll, readBytes, readJson } from '../../shared/stores/objects.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';
import { refusal, startS3Server } from './s3-server.ts';

let s3;
let store;

beforeEach(async () => {
  s3 = await startS3Server(['home', 'lake']);
  store = new S3Store({ endpoint: s3.endpoint, partBytes: 100 });
  s3.put('lake/raw/1.csv', 'n\n1\n');
  s3.put('lake/raw/2.csv', 'n\n20\n');
  s3.put('lake/secret.csv', 'n\n300\n');
});

afterEach(() => {
  s3.close();
  vi.unstubAllEnvs();
});

const total = async (t) =>
  (await runSql('SELECT sum(n) AS n FROM t', { inputs: { t } }, { home: tempFolder() })).rows();

describe('under a grant for raw/* alone', () => {
  beforeEach(() => {
    s3.intercept = ({ bucket, key, query }, answer) => {
      const isAllowed = query.has('list-type')
        ? query.get('prefix').startsWith('raw/')
        : key.startsWith('raw/') && s3.objects.has(`${bucket}/${key}`);
      return isAllowed ? answer() : refusal(403, 'AccessDenied');
    };
    vi.stubEnv('AWS_ENDPOINT_URL', s3.endpoint);
  });

  test.each(['s3://lake/raw', 's3://lake/raw/*.csv'])('%s is read, though a HEAD of it is refused', async (uri) => {
    expect(await total(uri)).toEqual([{ n: 21 }]);
  });

  test('a missing file is called missing, and a forbidden one forbidden', async () => {
    await expect(total('s3://lake/raw/3.csv')).rejects.toThrow(/no files at/);
    await expect(total('s3://lake/secret.csv')).rejects.toThrow(/Access to read s3:\/\/lake\/secret.csv is denied/);
  });

  test('a GET of a missing key finds nothing, and one of a forbidden key is refused', async () => {
    expect(await readJson(store, 's3://lake/raw/_delta_log/_last_checkpoint')).toBeUndefined();
    await expect(readJson(store, 's3://lake/secret.csv')).rejects.toThrow(/denied/);
  });
});

test('a file that can be listed but not read is not taken for missing', async () => {
  s3.intercept = ({ query }, answer) => (query.has('list-type') ? answer() : refusal(403, 'AccessDenied'));
  await expect(store.stat('s3://lake/secret.csv')).rejects.toThrow(/denied/);
});

test('the requester pays for the buckets that are named, and for no others', async () => {
  s3.intercept = ({ bucket, headers }, answer) =>
    (bucket === 'lake') === (headers['x-amz-request-payer'] === 'requester') ? answer() : refusal(403, 'AccessDenied');
  await expect(store.stat('s3://lake/raw/1.csv')).rejects.toThrow(/PINTAIL_REQUESTER_PAYS=lake/);
  vi.stubEnv('PINTAIL_REQUESTER_PAYS', 'other, lake');
  const paying = new S3Store({ endpoint: s3.endpoint });
  const [{ uri }] = await listAll(paying, 's3://lake/raw');
  await paying.write('s3://home/copy', await readBytes(paying, (await paying.stat(uri)).uri));
  expect(s3.text('home/copy')).toBe('n\n1\n');
});

test("an output key goes with each call that makes an object, except in the stack's own bucket", async () => {
  vi.stubEnv('PINTAIL_OUTPUT_KMS_KEY', 'the-key');
  vi.stubEnv('PINTAIL_BUCKET', 'home');
  const file = join(tempFolder({ big: 'x'.repeat(150) }), 'big');
  await store.write('s3://home/staged', 'rows');
  await store.copy('s3://home/staged', 's3://lake/copied', 4);
  await store.claim('s3://lake/claimed', '');
  await store.write('s3://lake/big', { file });
  const encrypted = s3.calls.filter(({ headers }) => headers['x-amz-server-side-encryption'] === 'aws:kms');
  expect(encrypted.map(({ key, headers }) => [key, headers['x-amz-server-side-encryption-aws-kms-key-id']])).toEqual(
    ['copied', 'claimed', 'big'].map((key) => [key, 'the-key']),
  );
});

test.each([
  [403, 'AccessDenied', 'User is not authorized to perform: kms:Decrypt on resource: key/1'],
  [400, 'KMS.DisabledException', 'key/1 is disabled.'],
])('a refusal by KMS (%i %s) names the key, and is not retried', async (status, code, message) => {
  s3.intercept = () => ({ status, body: `<Error><Code>${code}</Code><Message>${message}</Message></Error>` });
  await expect(store.read('s3://lake/raw/1.csv')).rejects.toMatchObject({
    name: 'PintailError',
    message: expect.stringMatching(/KMS key .*key\/1.* kms:Decrypt/),
  });
  expect(s3.calls).toHaveLength(1);
});
