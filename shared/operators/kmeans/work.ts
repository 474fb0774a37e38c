import type { Session } from '../../sql/session.ts';
import { passesOf } from './fit.ts';
import { type KMeansWork, type PassResult, readsDistinct } from './pass.ts';
import { coordinates } from './queries.ts';
import { runPass } from './run-pass.ts';
import { RowScanner } from './scan.ts';

/** Runs one pass over the points of the query `sql`, or every pass if one task has all the points. */
export async function doKMeans(session: Session, sql: string, { settings, pass }: KMeansWork): Promise<PassResult> {
  const xs = coordinates(settings.features);
  const scanner = new RowScanner(session);
  if (pass.kind !== 'whole') return runPass({ scanner, from: `(${sql})`, xs }, pass);

  await session.run(`
    CREATE TABLE all_points AS ${sql};
    CREATE TABLE distinct_points AS SELECT *, count(*) AS copies FROM all_points GROUP BY ALL`);
  const passes = passesOf(settings);
  let next = passes.next();
  while (!next.done) {
    const from = readsDistinct(next.value.pass) ? 'distinct_points' : 'all_points';
    next = passes.next(await runPass({ scanner, from, xs }, next.value.pass));
  }
  return { model: next.value };
}
