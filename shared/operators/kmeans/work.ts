import type { Session } from '../../sql/session.ts';
import { passesOf } from './fit.ts';
import { type KMeansWork, readsDistinct, type Tally } from './pass.ts';
import { coordinates, makePass } from './queries.ts';

/** A task's part in k-means. `sql` gives its points. */
export async function doKMeans(session: Session, sql: string, { settings, pass }: KMeansWork): Promise<Tally> {
  const xs = coordinates(settings.features);
  if (pass.kind !== 'whole') return makePass(session, `(${sql})`, xs, pass);

  await session.run(`
    CREATE TABLE all_points AS ${sql};
    CREATE TABLE distinct_points AS SELECT *, count(*) AS copies FROM all_points GROUP BY ALL`);
  const passes = passesOf(settings);
  let next = passes.next();
  while (!next.done) {
    const points = readsDistinct(next.value.pass) ? 'distinct_points' : 'all_points';
    next = passes.next(await makePass(session, points, xs, next.value.pass));
  }
  return { model: next.value };
}
