import { beforeAll, expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { createOracle, fallbacksOf } from '../support/oracle.ts';

const QUERIES = [
  `SELECT year, count(*) AS laps, avg(milliseconds), stddev(milliseconds), corr(lap, milliseconds), median(milliseconds)
   FROM lap_times JOIN races USING (raceId) GROUP BY year ORDER BY year`,
  `SELECT surname, sum(greatest(previous - position, 0)) AS gained
   FROM (SELECT *, lag(position) OVER (PARTITION BY raceId, driverId ORDER BY lap) AS previous FROM lap_times)
   JOIN drivers USING (driverId) GROUP BY ALL ORDER BY gained DESC, surname LIMIT 20`,
  `SELECT year, constructors.name, sum(points) AS total FROM results JOIN races USING (raceId) JOIN constructors USING (constructorId)
   GROUP BY 1, 2 QUALIFY rank() OVER (PARTITION BY year ORDER BY sum(round(points * 100)) DESC) = 1 ORDER BY ALL`,
  `SELECT nationality, count(*), count(DISTINCT code), string_agg(surname, ', ' ORDER BY dob, driverId) FROM drivers
   WHERE driverId NOT IN (SELECT driverId FROM results WHERE position <= 10) GROUP BY nationality ORDER BY 1`,
  `SELECT year, count(resultId), count(DISTINCT races.raceId) FROM results RIGHT JOIN races USING (raceId) GROUP BY year ORDER BY year DESC`,
  `SELECT count(*), count(r.raceId), count(q.raceId), sum(r.grid - q.position) FROM results AS r FULL JOIN qualifying AS q USING (raceId, driverId)`,
  `SELECT driverId FROM results WHERE position = 1 EXCEPT SELECT driverId FROM qualifying WHERE position = 1 ORDER BY 1`,
  `SELECT raceId, driverId, stop FROM pit_stops AS p
   WHERE milliseconds = (SELECT min(milliseconds) FROM pit_stops WHERE raceId = p.raceId) ORDER BY milliseconds, 1, 2, 3`,
  `SELECT forename, surname, dob, number FROM drivers ORDER BY surname COLLATE noaccent, dob DESC, driverId`,
];

describeWithData('on the real Formula 1 files', () => {
  let oracle;
  beforeAll(async () => {
    oracle = await createOracle();
    for (const name of ['lap_times', 'races', 'results', 'drivers', 'constructors', 'qualifying', 'pit_stops']) {
      oracle.inputs[name] = dataPath('f1', `${name}.csv`);
      await oracle.connection.run(
        `CREATE TABLE ${name} AS FROM read_csv('${oracle.inputs[name]}', nullstr = '\\N', sample_size = -1)`,
      );
    }
  });

  test.each(QUERIES)('%s', async (sql) => {
    const splitSize = sql.includes('lap_times') ? '3MB' : '200KB';
    for (const tuning of [{ partitions: 7, broadcastLimit: 0 }, { partitions: 2 }]) {
      expect(fallbacksOf(await oracle.expectSame(sql, { splitSize, ...tuning }, { ordered: true }))).toEqual([]);
    }
  });
});
