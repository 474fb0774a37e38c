/** 520 days of 1,000 files each, which is past the limit on an input's files. To list them all takes 520 requests. */
import { beforeAll, expect, test } from 'vitest';
import { runSql } from '../support/run.ts';
import { useLake } from './lake.ts';

const lake = useLake();

beforeAll(() => {
  for (let index = 0; index < 520; index++) {
    const [year, month, day] = new Date(Date.UTC(2023, 0, 1 + index)).toISOString().split(/\D/);
    const folder = `lake/events/year=${year}/month=${month}/day=${day}`;
    // Empty files are listed like any others, and cost no reads.
    const empty = { body: Buffer.alloc(0), etag: '"0"' };
    for (let file = 2; file < 1000; file++) lake.s3.objects.set(`${folder}/part-${file}.csv`, empty);
    for (const file of [0, 1]) lake.s3.put(`${folder}/part-${file}.csv`, `n\n${index}\n`);
  }
});

test.each([
  ['', "year = 2024 AND month = '02' AND day = '29'", 18],
  ['', "make_date(year, month::INT, day::INT) = DATE '2024-02-29'", 27],
  ['year=2024/month=02/day=29/*.csv', 'true', 3],
  ['year=*4/month=02/day=29', 'true', 6],
])('one day, by the glob "%s" and the filter %s, takes at most %i LISTs', async (glob, filter, lists) => {
  const sql = `SELECT list(n) AS n FROM t WHERE ${filter}`;
  const { rows } = await runSql(sql, { inputs: { t: `s3://lake/events/${glob}` } });
  expect(await rows()).toEqual([{ n: [424, 424] }]);
  expect(lake.lists().length).toBeLessThanOrEqual(lists);
});
