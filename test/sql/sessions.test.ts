import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GB } from '../../shared/bytes.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';

const files = tempFolder({ 'a.csv': 'n\n1\n', 'b.csv': 'n\n2\n' });
const [a, b] = [join(files, 'a.csv'), join(files, 'b.csv')];
const runtimeOf = () => ({ tempFolder: tempFolder(), limits: { memoryBytes: 64 * GB, diskBytes: GB } });

test("a session that gets an earlier one's DuckDB has its settings and its seal, and reads its own files", async () => {
  const runtime = runtimeOf();
  const work = (n) => async (session) => {
    const path = session.path('.parquet');
    await session.run(`COPY (SELECT ${n} AS n) TO '${path}'`);
    const rows = await session.rows(`SELECT n, current_setting('TimeZone') AS zone FROM '${path}'`);
    expect(rows).toEqual([{ n, zone: 'UTC' }]);
    await session.run(`FROM '${a}'`);
    await expect(session.run(`FROM '${b}'`)).rejects.toThrow(/Permission/);
    return session.folder;
  };
  const first = await withSession(runtime, work(1), [a]);
  expect(await withSession(runtime, work(2), [a])).toBe(first);
  await withSession(runtime, (session) => expect(session.run(`FROM '${a}'`)).rejects.toThrow(/Permission/), [b]);
});

test('a DuckDB that holds a table is not used again', async () => {
  const runtime = runtimeOf();
  await withSession(runtime, (session) => session.run('CREATE TABLE kept AS SELECT 1'), []);
  await withSession(runtime, (session) => expect(session.run('FROM kept')).rejects.toThrow(/does not exist/), []);
});
