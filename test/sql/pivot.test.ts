/** How a run finds the values of a PIVOT that lists none. `corpus/pivot.sql` has the answers. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defineJob } from '../../shared/job/define-job.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob, runSql } from '../support/run.ts';

const sales = () =>
  tempFolder({
    'a.csv': 'city,year,sold\nOslo,2020,1\nLima,2021,2\n',
    'b.csv': 'city,year,sold\nOslo,2021,4\nOslo,2020,8\n',
  });

test('the stages that found the values are in the run record, and their table is not', async () => {
  const { record, rows } = await runSql('PIVOT t ON year USING max(sold) ORDER BY city', {
    inputs: { t: sales() },
  });
  expect(await rows()).toEqual([
    { city: 'Lima', 2020: null, 2021: 2 },
    { city: 'Oslo', 2020: 8, 2021: 4 },
  ]);
  expect(record.stages[0].name).toMatch('PIVOT values of "year"');
  expect(record.tables.map(({ name }) => name)).toEqual(['result']);
});

test('it may take parameters, and name a file after the place where its values would stand', async () => {
  const file = join(sales(), 'a.csv');
  const sql = `WITH p AS (PIVOT (FROM t WHERE sold > $least) ON year USING max(sold)) FROM p JOIN '${file}' USING (city)`;
  const { rows } = await runSql(sql, { inputs: { t: sales(), [file]: file }, params: { least: 4 } });
  expect(await rows()).toEqual([{ city: 'Oslo', 2020: 8, year: 2020, sold: 1 }]);
});

test("a job's later tables see the columns", async () => {
  const job = defineJob({
    name: 'growth',
    inputs: { t: {} },
    tables: {
      wide: 'PIVOT t ON year USING max(sold)',
      growth: 'SELECT city, "2021" - "2020" AS more FROM wide WHERE more IS NOT NULL',
    },
  });
  const { rows } = await runJob(job, { inputs: { t: sales() } });
  expect(await rows('growth')).toEqual([{ city: 'Oslo', more: -4 }]);
});

test('more than 1000 values are refused, and 1000 are not', async () => {
  const pivot = (count) => runSql(`PIVOT (SELECT range AS n FROM range(${count})) ON n`);
  await expect(pivot(1001)).rejects.toThrow('PIVOT ON n has more than 1000 values');
  await expect(runSql('PIVOT (SELECT range AS a, range AS b FROM range(32)) ON a, b')).rejects.toThrow(
    'ON a, b has more',
  );
  expect((await pivot(1000)).record.tables[0].columns).toHaveLength(1000);
});

test('a value that contradicts the inferred type, or comes with a new file, gets its column', async () => {
  const t = tempFolder({ 'a.csv': `size\n${'1\n'.repeat(200_000)}large\n${'1\n'.repeat(200_000)}` });
  const options = { home: tempFolder() };
  const pivot = async () =>
    (await runSql('PIVOT t ON size USING min(1)', { inputs: { t }, incremental: true }, options)).rows();
  expect(await pivot()).toEqual([{ 1: 1, large: 1 }]);
  writeFileSync(join(t, 'b.csv'), 'size\nsmall\n');
  expect(await pivot()).toEqual([{ 1: 1, large: 1, small: 1 }]);
});
