import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

const PAGE_SIZE = 1000;

const escapeXml = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const unescapeXml = (text) =>
  text.replace(/&(#x\w+|\w+);/g, (_, name) => {
    return (
      { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }[name] ?? String.fromCharCode(Number(`0${name.slice(1)}`))
    );
  });
const formEncode = (key) => encodeURIComponent(key).replaceAll('%20', '+');
const stored = (body, claim) => ({ body, claim, etag: `"${createHash('md5').update(body).digest('hex')}"` });

export const refusal = (status, code, headers = {}) => ({
  status,
  headers,
  body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>`,
});

/**
 * As much of S3 as the store uses, on loopback. `intercept(call, answer)` may replace any answer: `answer()` carries the
 * call out, and a reply with `cutAt` drops the connection after that many bytes of its body.
 */
export async function startS3Server(buckets) {
  const s3 = { objects: new Map(), uploads: new Map(), calls: [], intercept: (_call, answer) => answer() };
  const server = createServer(async (request, response) => {
    const call = await callOf(request);
    s3.calls.push(call);
    const reply = await s3.intercept(call, () =>
      buckets.includes(call.bucket) ? answer(s3, call) : refusal(404, 'NoSuchBucket'),
    );
    const content = Buffer.from(reply.body ?? '');
    response.writeHead(reply.status ?? 200, { 'content-length': content.length, ...reply.headers });
    if (reply.cutAt === undefined) response.end(content);
    else response.write(content.subarray(0, reply.cutAt), () => request.socket.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(s3, {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    put: (path, body) => s3.objects.set(path, stored(Buffer.from(body))),
    text: (path) => s3.objects.get(path)?.body.toString(),
    close: () => server.close().closeAllConnections(),
  });
}

export async function callOf(request) {
  const [path, search] = request.url.split('?');
  const [, bucket, ...key] = path.split('/').map(decodeURIComponent);
  const { method, headers } = request;
  const body = Buffer.concat(await request.toArray());
  return { method, headers, body, bucket, key: key.join('/'), query: new URLSearchParams(search) };
}

export const deletedKeys = ({ body }) =>
  [...body.toString().matchAll(/<Key>(.*?)<\/Key>/gs)].map(([, key]) => unescapeXml(key));

function answer(s3, call) {
  const { method, bucket, key, query, headers } = call;
  const path = `${bucket}/${key}`;
  if (query.has('list-type')) return list(s3, call);
  if (query.has('delete')) {
    const keys = deletedKeys(call);
    if (keys.length > PAGE_SIZE) return refusal(400, 'MalformedXML');
    for (const deleted of keys) s3.objects.delete(`${bucket}/${deleted}`);
    return { body: '<DeleteResult></DeleteResult>' };
  }
  if (query.has('uploads') || query.has('uploadId')) return multipart(s3, call, path);
  if (method !== 'PUT') return get(s3.objects.get(path), headers);
  if (headers['if-none-match'] === '*' && s3.objects.has(path)) return refusal(412, 'PreconditionFailed');
  s3.objects.set(path, stored(contentOf(s3, call), headers['x-amz-meta-claim']));
  return { body: headers['x-amz-copy-source'] && '<CopyObjectResult></CopyObjectResult>' };
}

function slice(body, range) {
  const [, start, end] = /(\d+)-(\d+)/.exec(range ?? '') ?? [];
  return start && Number(start) <= Number(end) ? body.subarray(Number(start), Number(end) + 1) : body;
}

function contentOf(s3, { headers, body }) {
  const source = headers['x-amz-copy-source'];
  return source ? slice(s3.objects.get(decodeURIComponent(source)).body, headers['x-amz-copy-source-range']) : body;
}

function get(object, headers) {
  if (!object) return refusal(404, 'NoSuchKey');
  if (headers['if-match'] && headers['if-match'] !== object.etag) return refusal(412, 'PreconditionFailed');
  const body = slice(object.body, headers.range);
  if (headers.range && body.length === 0) return refusal(416, 'InvalidRange');
  return {
    status: headers.range ? 206 : 200,
    body,
    headers: { etag: object.etag, 'x-amz-meta-claim': object.claim ?? '' },
  };
}

function list({ objects }, { bucket, query }) {
  const [prefix, after] = [query.get('prefix') ?? '', query.get('start-after') ?? ''];
  const keys = [...objects.keys()]
    .filter((path) => path.startsWith(`${bucket}/${prefix}`))
    .map((path) => path.slice(bucket.length + 1))
    .filter((key) => key > after);
  const folderOf = (key) => (query.has('delimiter') ? key.slice(0, key.indexOf('/', prefix.length) + 1) : '');
  const entries = [...new Set(keys.map((key) => folderOf(key) || key))].sort();
  const start = Number(query.get('continuation-token'));
  const contents = entries.slice(start, start + PAGE_SIZE).map((key) => {
    if (folderOf(key)) return `<CommonPrefixes><Prefix>${formEncode(key)}</Prefix></CommonPrefixes>`;
    const { body, etag } = objects.get(`${bucket}/${key}`);
    return `<Contents><Key>${formEncode(key)}</Key><Size>${body.length}</Size><ETag>${escapeXml(etag)}</ETag></Contents>`;
  });
  const next =
    start + PAGE_SIZE < entries.length ? `<NextContinuationToken>${start + PAGE_SIZE}</NextContinuationToken>` : '';
  return { body: `<ListBucketResult><EncodingType>url</EncodingType>${contents.join('')}${next}</ListBucketResult>` };
}

function multipart(s3, call, path) {
  const { method, query } = call;
  const id = query.get('uploadId') ?? randomUUID();
  if (query.has('uploads')) {
    s3.uploads.set(id, new Map());
    return { body: `<InitiateMultipartUploadResult><UploadId>${id}</UploadId></InitiateMultipartUploadResult>` };
  }
  const parts = s3.uploads.get(id);
  if (!parts) return refusal(404, 'NoSuchUpload');
  if (method === 'PUT') {
    const etag = randomUUID();
    parts.set(etag, contentOf(s3, call));
    return { headers: { etag }, body: `<CopyPartResult><ETag>${etag}</ETag></CopyPartResult>` };
  }
  s3.uploads.delete(id);
  if (method === 'DELETE') return { status: 204 };
  const named = [...call.body.toString().matchAll(/<ETag>(.*?)<\/ETag>/g)].map(([, etag]) => parts.get(etag));
  s3.objects.set(path, stored(Buffer.concat(named)));
  return { body: '<CompleteMultipartUploadResult></CompleteMultipartUploadResult>' };
}
