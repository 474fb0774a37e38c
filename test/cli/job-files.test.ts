import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';

const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');

const cwd = tempFolder({
  'manual.ts': /```ts\n(.*?)```/s.exec(manual)[1],
  'package.json': '{ "type": "commonjs" }',
  'orders.csv': 'customer,amount\nana,90\nana,30\nbo,50\n',
  'my jobs/sql.ts': `export const totals: string = 'SELECT customer, sum(amount) AS total FROM orders GROUP BY ALL';`,
  'my jobs/spenders.ts': `import { defineJob, z } from 'pintail';
    import { totals } from './sql.js';
    export default defineJob({
      name: 'spenders',
      description: 'Who spends most',
      params: z.object({ atLeast: z.number().default(100).describe('The least total'), order: z.enum(['up', 'down']).optional() }),
      inputs: { orders: { description: 'One row for each order' } },
      tables: { totals, big: 'FROM totals WHERE total >= $atLeast ORDER BY customer', numbers: 'FROM range(25)' },
      outputs: ['big', 'numbers'],
    });`,
  'my jobs/syntax.ts': `import { defineJob } from 'pintail';\n\nexport default defineJob({ name: 'x' tables: {} });`,
  'my jobs/throws.ts': `import { check } from './checks.ts';\ncheck();`,
  'my jobs/checks.ts': `type Unused = string;\n\nexport function check(): void {\n  throw new Error('no licence');\n}`,
  'my jobs/shape.ts': `import { defineJob } from 'pintail';\nexport default defineJob({ name: 'x', tabels: {} });`,
  'my jobs/plain.ts': 'export default {};',
});
const run = (...args) => pintail(['run', 'my jobs/spenders.ts', '--input', 'orders=orders.csv', ...args], { cwd });

describe.concurrent('a job file with nothing installed beside it', () => {
  test('takes parameters, and prints a table that is not an output', async () => {
    const { stdout } = await run('--param', 'atLeast=50', '--print', 'totals', '--format', 'csv');
    expect(stdout.trim().split('\n').sort()).toEqual(['ana,120', 'bo,50', 'customer,total']);
  });

  test('shows the start of each output', async () => {
    const { stdout } = await run();
    expect(stdout).toMatch(/big: 1 row\n.*\n.*\nana +120\n\nnumbers: the first 10 of 25 rows\n/);
    expect(stdout).toMatch(/ 9\n$/);
  });

  test("the manual's example runs, and its only output is printed", async () => {
    const { stdout } = await pintail(['run', 'manual.ts', '-i', 'orders=orders.csv', '-f', 'jsonl'], { cwd });
    expect(stdout).toBe('{"customer":"ana","total":120}\n');
  });

  test('is partitioned where its outputs have the column', async () => {
    await run('--out', 'out', '--partition-by', 'customer');
    expect(readdirSync(join(cwd, 'out/big'))).toContain('customer=ana');
    expect(readdirSync(join(cwd, 'out/numbers')).filter((name) => name.endsWith('.parquet'))).toHaveLength(1);
  });

  test('is described by `jobs`', async () => {
    expect((await pintail(['jobs', 'my jobs/spenders.ts'], { cwd })).stdout).toBe(`spenders  Who spends most
  --input orders=URI        One row for each order
  --param atLeast=<number>  The least total (default: 100)
  --param order=<up|down>   (optional)
  outputs: big, numbers
`);
  });

  test.each([
    ['syntax.ts', /my jobs\/syntax\.ts:3:38: Expected "}"/],
    ['throws.ts', /my jobs\/checks\.ts:4:9: no licence/],
    ['shape.ts', /my jobs\/shape\.ts:2:16: .*tabels/s],
    ['plain.ts', /plain\.ts has no job as its default export/],
  ])('%s fails, naming the place', async (file, message) => {
    const { status, stderr } = await pintail(['run', `my jobs/${file}`], { cwd });
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
  });
});
