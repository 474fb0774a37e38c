import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { compress } from 'snappyjs';
import { describe, expect, test } from 'vitest';
import { compressionOf } from '../../shared/sources/bytes/compression.ts';
import { decompress } from '../../shared/sources/bytes/decompress.ts';
import { lines, RemoteStore, read } from './support.ts';

const TEXT = 'a,b\n1,x\n2,x\n3,x\n';
const base64 = (text) => Buffer.from(text, 'base64');
const halves = (pack, text = TEXT) =>
  Buffer.concat([text.slice(0, 9), text.slice(9)].map((half) => pack(Buffer.from(half))));
const length = (bytes) => Buffer.from(bytes.length.toString(16).padStart(8, '0'), 'hex');
const piece = (bytes) => Buffer.concat([length(compress(bytes)), compress(bytes)]);
const hadoop = (bytes) => Buffer.concat([length(bytes), piece(bytes)]);

/** Those in base64 were written by the `zstd` command, and by Python's `bz2` and `cramjam`. Most are two files joined. */
const FILES = {
  'a.bz2': base64(
    'QlpoOTFBWSZTWRUpRYAAAANZgAAQAAQwADAAAEAgACGmjNQhgKFiBeLuSKcKEgKlKLAAQlpoOTFBWSZTWWMBOgYAAAHYgAAQAAQIAABAIAAhIaDNNEcJxdyRThQkGMBOgYA=',
  ),
  'a.zst': base64('KLUv/QRYSQAAYSxiCjEseAoymCyYLii1L/0EWDkAACx4CjMseAp6bvVG'),
  'framed.snappy': base64('/wYAAHNOYVBwWQEUAACErDJHYSxiCjEseAoyLHgKMyx4Cg=='),
  'raw.snappy': base64('EDxhLGIKMSx4CjIseAozLHgK'),
  'hadoop.snappy': halves(hadoop),
  'java.snappy': halves((half) =>
    Buffer.concat([Buffer.from('\x82SNAPPY\0\0\0\0\x01\0\0\0\x01', 'latin1'), piece(half)]),
  ),
  'a.deflate': halves(deflateSync),
  'raw.deflate': deflateRawSync(TEXT),
};

async function unpacked(name, bytes, step = 3) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / step) }, (_, at) =>
    bytes.subarray(at * step, (at + 1) * step),
  );
  let text = '';
  for await (const chunk of decompress(name, compressionOf(name, FILES[name]), chunks)) text += chunk;
  return text;
}

describe.each(Object.entries(FILES))('%s', (name, bytes) => {
  test('is decompressed however it arrives', async () => {
    for (const step of [1, 7, 1000]) expect(await unpacked(name, bytes, step)).toBe(TEXT);
  });

  test('is refused if truncated, unless just between two files', async () => {
    for (let end = 1; end < bytes.length; end++) {
      const result = await unpacked(name, bytes.subarray(0, end)).catch((error) => error.message);
      if (result !== '' && result !== TEXT.slice(0, 9)) expect(result).toMatch(/is truncated or damaged/);
    }
  });
});

test.each([
  ['a.bz2', 30],
  ['a.zst', 12],
  ['framed.snappy', 22],
  ['a.deflate', 6],
])('a changed byte in %s is noticed', async (name, at) => {
  const changed = Buffer.from(FILES[name]);
  changed[at] ^= 1;
  await expect(unpacked(name, changed)).rejects.toThrow(/is truncated or damaged/);
});

test('files of every codec are one table, also empty, unnamed, misnamed or compressed twice', async () => {
  const long = `a,b\n${lines(30_000, (n) => `${n % 2},x`)}`;
  const files = {
    ...FILES,
    'empty.snappy': Buffer.alloc(4),
    'empty.deflate': deflateSync(''),
    'plain.snappy': TEXT,
    'plain.deflate': TEXT,
    unnamed1: Buffer.concat([
      length(long),
      piece(Buffer.from(long.slice(0, 70_000))),
      piece(Buffer.from(long.slice(70_000))),
    ]),
    unnamed2: halves(deflateSync, long),
    'twice.gz': gzipSync(halves(gzipSync)),
  };
  const { rows } = await read(files, {}, { splitSize: 4000, query: (sql) => `SELECT sum(a) FROM (${sql})` });
  expect(rows.reduce((sum, [part]) => sum + Number(part), 0)).toBe(11 * 6 + 2 * 15_000);
});

test.each(['x\x01a\n', 'x^2,y\n1,2\n', 'BZh9,1\n', '\0a\0,\0b\0\n\0c\0,\0d'])('%j is text', (text) => {
  expect(compressionOf('data', Buffer.from(text))).toBeUndefined();
});

test.each([{ 'a.csv': 'a,b\nc,d\n' }, { 'a.csv.gz': gzipSync(TEXT) }])(
  'planning fetches a small file once',
  async (files) => {
    const store = new RemoteStore();
    await read(files, {}, { store, afterPlan: () => expect(store.options).toHaveLength(1) });
  },
);
