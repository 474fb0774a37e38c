import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, vi } from 'vitest';
import { startS3Server } from '../stores/s3-server.ts';

/** The bucket `lake` and a Glue catalog on loopback, which the AWS SDK reaches for the length of a test file. */
export function useLake() {
  const lake = {
    s3: undefined,
    /** By name: `{ Table, Partitions }`. */
    catalog: new Map(),
    upload(folder, prefix) {
      for (const name of readdirSync(folder, { recursive: true })) {
        const path = join(folder, name);
        if (statSync(path).isFile()) lake.s3.put(`lake/${prefix}/${name}`, readFileSync(path));
      }
      return `s3://lake/${prefix}`;
    },
    /** The prefix of each LIST so far. */
    lists: () => lake.s3.calls.filter(({ query }) => query.has('list-type')).map(({ query }) => query.get('prefix')),
  };
  beforeAll(async () => {
    lake.s3 = await startS3Server(['lake']);
    lake.s3.intercept = (call, answer) => (call.headers['x-amz-target'] ? glueAnswer(lake.catalog, call) : answer());
    vi.stubEnv('AWS_ENDPOINT_URL', lake.s3.endpoint);
  });
  beforeEach(() => {
    lake.s3.calls.length = 0;
  });
  afterAll(() => {
    lake.s3.close();
    vi.unstubAllEnvs();
  });
  return lake;
}

/** Pages hold two partitions. */
function glueAnswer(catalog, { body }) {
  const { Name, TableName, Segment = { SegmentNumber: 0, TotalSegments: 1 }, NextToken = 0 } = JSON.parse(body);
  const { Table, Partitions = [] } = catalog.get(Name ?? TableName) ?? {};
  if (!Table) return { status: 400, body: JSON.stringify({ __type: 'EntityNotFoundException' }) };
  if (Name) return { body: JSON.stringify({ Table }) };
  const own = Partitions.filter((_, index) => index % Segment.TotalSegments === Segment.SegmentNumber);
  const end = Number(NextToken) + 2;
  const next = end < own.length ? String(end) : undefined;
  return { body: JSON.stringify({ Partitions: own.slice(end - 2, end), NextToken: next }) };
}
