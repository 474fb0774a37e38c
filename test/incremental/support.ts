import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const TOTALS =
  'SELECT shop, count(*)::INT AS n, sum(amount)::DOUBLE AS total FROM sales GROUP BY shop ORDER BY shop';

/** Day `n` has one sale in each of three shops, of 10n, 10n + 1 and 10n + 2. */
export const dayOf = (n) =>
  `shop,amount\n${range(3)
    .map((shop) => `s${shop},${10 * n + shop}\n`)
    .join('')}`;
export const nameOf = (n) => `day-${String(n).padStart(3, '0')}.csv`;
export const totalsOf = (days) =>
  range(3).map((shop) => ({
    shop: `s${shop}`,
    n: days.length,
    total: days.reduce((sum, n) => sum + 10 * n + shop, 0),
  }));

/** A folder of daily files and a home. `run` is incremental, and by default gives each file a mapper of its own. */
export function shop(days = range(3)) {
  const sales = tempFolder(Object.fromEntries(days.map((n) => [nameOf(n), dayOf(n)])));
  const home = tempFolder();
  return {
    sales,
    home,
    put: (name, text) => put(join(sales, name), text),
    run: ({ inputs, ...request } = {}, options = {}) =>
      run(
        {
          ...(request.job ? {} : { sql: TOTALS }),
          inputs: { sales, ...inputs },
          incremental: true,
          splitSize: 50,
          ...request,
        },
        { home, ...options },
      ),
  };
}

export function put(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** As `cp -p` onto an existing file does: the same inode, and a modification time that does not move. */
export function putKeepingTime(path, text) {
  put(path, text);
  utimesSync(path, 1_700_000_000, 1_700_000_000);
}

/** `[reused, tasks]` for each stage. */
export const reuseOf = ({ stages }) => stages.map(({ reused, tasks }) => [reused, tasks]);
export const tasksRun = ({ stages }) => stages.reduce((sum, { reused, tasks }) => sum + tasks - reused, 0);

export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

/** The runner's `intercept`: calls `act` once, before the first reducer starts. */
export const beforeReducers = (act) => (functions) => {
  let done: Promise<unknown> | undefined;
  return {
    ...functions,
    Reducer: async (event) => {
      done ??= Promise.resolve(act());
      await done;
      return functions.Reducer(event);
    },
  };
};
