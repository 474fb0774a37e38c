import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { PintailError } from '../../shared/errors.ts';
import { createStore } from '../../shared/stores/create-store.ts';
import { ObjectChanged, ObjectMissing } from '../../shared/stores/errors.ts';
import { listAll, readBytes } from '../../shared/stores/objects.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { tempFolder } from '../support/folders.ts';
import { refusal, startS3Server } from './s3-server.ts';

const TEXT = Array.from({ length: 400 }, (_, line) => `line ${line}\n`).join('');

let s3;
let store;

beforeEach(async () => {
  s3 = await startS3Server(['data', 'other']);
  store = new S3Store({ endpoint: s3.endpoint, partBytes: 100 });
  s3.put('data/text', TEXT);
});

afterEach(() => {
  s3.close();
  vi.unstubAllEnvs();
});

const read = async (uri, options) => (await readBytes(store, uri, options)).toString();

/** Applies one fault to each of the next calls, in order. */
function inject(...faults) {
  s3.intercept = (call, answer) => (faults.length > 0 ? faults.shift()(answer, call) : answer());
}

describe('keys', () => {
  test.each(['a b+c.csv', '100%25.csv', 'año/été#1?.csv', 'a&b<c>"d".csv', 'up/../x', 'two//slashes', 'new\nline'])(
    '%j is written, listed, copied and removed as it is',
    async (key) => {
      const uri = `s3://data/in/${key}`;
      await store.write(uri, 'content');
      expect(s3.text(`data/in/${key}`)).toBe('content');
      expect(await listAll(store, 's3://data/in')).toEqual([await store.stat(uri)]);
      await store.copy(uri, `s3://other/${key}`);
      expect(await read(`s3://other/${key}`)).toBe('content');
      await store.remove([uri]);
      expect(await store.stat(uri)).toBeUndefined();
    },
  );

  test('a listing can keep to one level, a prefix or some subfolders', async () => {
    for (const key of ['a b/1', 'a b/c/2', 'a+/3', 'a/4', 'ab', 'b/5', 'c/6']) s3.put(`data/in/${key}`, 'x');
    const names = async (listing) =>
      (await Readable.from(listing).toArray()).map(({ uri, name }) => name ?? uri.slice(13));
    expect(await names(store.listLevel('s3://data/in', { prefix: 'a' }))).toEqual(['a b', 'a+', 'a', 'ab']);
    expect(await names(store.list('s3://data/in', { prefix: 'a ' }))).toEqual(['a b/1', 'a b/c/2']);
    expect(await names(store.list('s3://data/in', { subfolders: ['b', 'a+'] }))).toEqual(['a+/3', 'b/5']);
  });

  test('a listing pages, and leaves out folder markers and keys that only begin alike', async () => {
    const uris = Array.from({ length: 2345 }, (_, index) => `s3://data/in/${index}`);
    for (const uri of [...uris, 's3://data/in/', 's3://data/in/folder/', 's3://data/in2/x']) s3.put(uri.slice(5), '');
    expect((await listAll(store, 's3://data/in')).map(({ uri }) => uri).sort()).toEqual(uris.toSorted());
    await store.remove([...uris, 's3://other/never-there']);
    expect(await listAll(store, 's3://data/in/')).toEqual([]);
  });
});

describe('reading', () => {
  test('ranges end before `end`, and may be empty', async () => {
    expect(await read('s3://data/text', { range: { start: 7, end: 13 } })).toBe('line 1');
    expect(await read('s3://data/text', { range: { start: 7, end: 7 } })).toBe('');
  });

  test('a missing object and a changed one are told apart', async () => {
    const { version } = await store.stat('s3://data/text');
    expect(await read('s3://data/text', { version })).toBe(TEXT);
    s3.put('data/text', 'new');
    await expect(read('s3://data/text', { version })).rejects.toThrow(ObjectChanged);
    await expect(store.read('s3://data/none')).rejects.toThrow(ObjectMissing);
  });

  test('a body that is cut short goes on from where it stopped, through a 500 and a 503', async () => {
    const cut = (cutAt) => (answer) => ({ ...answer(), cutAt });
    inject(
      cut(50),
      () => refusal(500, 'InternalError'),
      cut(0),
      () => refusal(503, 'SlowDown'),
      cut(700),
    );
    expect(await read('s3://data/text', { range: { start: 10, end: 3000 } })).toBe(TEXT.slice(10, 3000));
    expect(s3.calls).toHaveLength(6);
  });

  test('two versions are never joined', async () => {
    inject((answer) => {
      const reply = { ...answer(), cutAt: 50 };
      s3.put('data/text', TEXT.toUpperCase());
      return reply;
    });
    await expect(read('s3://data/text')).rejects.toThrow(ObjectChanged);
  });

  test('a body that never arrives is a transient fault', async () => {
    s3.intercept = (_call, answer) => ({ ...answer(), cutAt: 0 });
    const error = await read('s3://data/text').catch((thrown) => thrown);
    expect(error.message).toMatch(/s3:\/\/data\/text keeps being cut short/);
    expect(error).not.toBeInstanceOf(PintailError);
  });

  test('unsigned calls carry no credentials', async () => {
    await read('s3://data/text', { unsigned: true });
    await store.stat('s3://data/text', { unsigned: true });
    await read('s3://data/text');
    expect(s3.calls.map(({ headers }) => 'authorization' in headers)).toEqual([false, false, true]);
  });

  test("a bucket's region is learned once", async () => {
    const moved = refusal(301, 'PermanentRedirect', { 'x-amz-bucket-region': 'eu-west-3' });
    s3.intercept = ({ headers }, answer) => (headers.authorization.includes('/eu-west-3/') ? answer() : moved);
    expect((await store.stat('s3://data/text')).size).toBe(TEXT.length);
    expect(await read('s3://data/text')).toBe(TEXT);
    expect(s3.calls).toHaveLength(3);
  });
});

describe('claiming', () => {
  test('of many rivals exactly one wins, even with the same content', async () => {
    const won = await Promise.all(Array.from({ length: 8 }, () => store.claim('s3://data/manifest', 'same')));
    expect(won.filter(Boolean)).toHaveLength(1);
  });

  test('an empty body has a length, so the SDK does not print a warning', async () => {
    const warn = vi.spyOn(console, 'warn');
    await Promise.all([store.claim('s3://data/claimed', ''), store.write('s3://data/written', '')]);
    expect([s3.text('data/claimed'), s3.text('data/written'), warn.mock.calls]).toEqual(['', '', []]);
  });

  test('409 is tried again', async () => {
    inject(() => refusal(409, 'ConditionalRequestConflict'));
    expect(await store.claim('s3://data/manifest', 'mine')).toBe(true);
    expect(s3.text('data/manifest')).toBe('mine');
  });

  test('a claim that landed wins though its answer was lost', async () => {
    inject((answer) => answer() && refusal(500, 'InternalError'));
    expect(await store.claim('s3://data/manifest', 'mine')).toBe(true);
    expect(await store.claim('s3://data/manifest', 'late')).toBe(false);
    expect(s3.text('data/manifest')).toBe('mine');
  });
});

describe('large objects', () => {
  const file = join(tempFolder({ text: TEXT }), 'text');
  const partCalls = () => s3.calls.filter(({ query }) => query.has('partNumber'));

  test('a file goes up in parts, and a failed part is sent again', async () => {
    inject(
      (answer) => answer(),
      () => refusal(503, 'SlowDown'),
    );
    await store.write('s3://data/big', { file });
    expect(s3.text('data/big')).toBe(TEXT);
    expect(partCalls()).toHaveLength(Math.ceil(TEXT.length / 100) + 1);
  });

  test('a copy is made in parts', async () => {
    await store.copy('s3://data/text', 's3://other/copy');
    expect(s3.text('other/copy')).toBe(TEXT);
    expect(partCalls().length).toBeGreaterThan(1);
  });

  test('an upload whose last answer was lost is not left failed', async () => {
    let lost = 0;
    s3.intercept = ({ method, query }, answer) => {
      const reply = answer();
      return method === 'POST' && query.has('uploadId') && lost++ === 0 ? refusal(500, 'InternalError') : reply;
    };
    await store.write('s3://data/big', { file });
    expect(s3.text('data/big')).toBe(TEXT);
  });

  test('a failed upload leaves nothing', async () => {
    s3.intercept = ({ query }, answer) => (query.get('partNumber') === '3' ? refusal(403, 'AccessDenied') : answer());
    await expect(store.write('s3://data/big', { file })).rejects.toThrow(/denied/);
    expect([s3.uploads.size, s3.text('data/big')]).toEqual([0, undefined]);
  });
});

describe('refusals are lasting errors with a way out', () => {
  const lasting = (message) => ({
    name: expect.stringMatching(/^(Pintail|Usage)Error$/),
    message: expect.stringMatching(message),
  });

  test('access', async () => {
    s3.intercept = () => refusal(403, 'AccessDenied');
    await expect(store.stat('s3://data/text')).rejects.toMatchObject(lasting(/s3:\/\/data\/text.*readBuckets=data/));
    await expect(store.write('s3://other/x', '')).rejects.toMatchObject(lasting(/writeBuckets=other/));
  });

  test('a key that a delete leaves behind', async () => {
    inject(() => ({ body: '<DeleteResult><Error><Key>text</Key><Code>AccessDenied</Code></Error></DeleteResult>' }));
    await expect(store.remove(['s3://data/text'])).rejects.toMatchObject(lasting(/writeBuckets=data/));
  });

  test('a missing bucket, a malformed URI and a local path', async () => {
    await expect(listAll(store, 's3://nowhere/in')).rejects.toMatchObject(lasting(/no bucket "nowhere"/));
    await expect(store.stat('s3:///key')).rejects.toMatchObject(lasting(/does not name a bucket/));
    await expect(store.read('/var/task/mapper.mjs')).rejects.toMatchObject(lasting(/not an s3:\/\/ URI/));
  });
});

test('the routing store copies between a folder and S3, both ways', async () => {
  vi.stubEnv('AWS_ENDPOINT_URL', s3.endpoint);
  const both = createStore();
  const path = join(tempFolder(), 'new', 'text');
  await both.copy('s3://data/text', path);
  expect(readFileSync(path, 'utf8')).toBe(TEXT);
  await both.copy(path, 's3://other/back');
  expect(s3.text('other/back')).toBe(TEXT);
  expect([both.localPath(path), both.localPath('s3://other/back')]).toEqual([path, undefined]);
  await both.remove([path, 's3://other/back']);
  expect([await both.stat(path), await both.stat('s3://other/back')]).toEqual([undefined, undefined]);
});
