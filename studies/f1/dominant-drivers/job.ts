import { defineJob } from 'pintail';
import { ENTRIES, ergast, FINALES, means, period, RACE_LAPS, RACES_OF_PERIOD } from '../common.ts';
import { charts } from './charts.ts';

const TOTALS = ['titles', 'wins', 'poles', 'fastest_laps', 'laps_led'];
const MEASURES = ['races', ...TOTALS, ...TOTALS.map((total) => `${total}_per_race`)];

/** Fastest laps and laps led are NULL where no race has the data. */
const measuresBy = (keys: string): string => `
  SELECT *, ${TOTALS.map((total) => `${total} / nullif(races, 0) AS ${total}_per_race`).join(', ')}
  FROM (SELECT ${keys}, count(DISTINCT raceId) FILTER (started) AS races,
               count(*) FILTER (has_title) AS titles,
               count(DISTINCT raceId) FILTER (position = 1) AS wins,
               count(DISTINCT raceId) FILTER (grid = 1) AS poles,
               sum((rank = 1)::INTEGER)::BIGINT AS fastest_laps,
               sum(led)::BIGINT AS laps_led
        FROM careers GROUP BY ${keys})`;

export default defineJob({
  name: 'f1-dominant-drivers',
  description: 'Titles, wins, poles, fastest laps and laps led of the Formula 1 drivers and constructors of a period',
  params: period(),
  inputs: ergast({
    races: ['raceId', 'year', 'round'],
    results: [
      'raceId',
      'driverId',
      'constructorId',
      'grid',
      'position',
      'positionText',
      'positionOrder',
      'laps',
      'rank',
    ],
    lap_times: ['raceId', 'driverId', 'lap', 'position'],
    driver_standings: ['raceId', 'driverId', 'position'],
    drivers: ['driverId', 'forename', 'surname'],
    constructors: ['constructorId', 'name'],
  }),
  tables: {
    races: RACES_OF_PERIOD,
    finales: FINALES,
    race_laps: RACE_LAPS,
    entries: ENTRIES,

    champions: `
      SELECT year, driverId, true AS is_champion
      FROM f1.driver_standings JOIN finales USING (raceId) WHERE position = 1`,

    // A title goes with the champion's last result of the season, and so to that car's constructor.
    careers: `
      SELECT *, is_champion AND row_number() OVER (PARTITION BY year, driverId ORDER BY round DESC, nth) = 1 AS has_title
      FROM entries LEFT JOIN champions USING (year, driverId)`,

    drivers: `
      SELECT concat_ws(' ', forename, surname) AS driver, ${MEASURES.join(', ')}
      FROM (${measuresBy('driverId')}) LEFT JOIN f1.drivers USING (driverId)
      ORDER BY titles DESC, wins DESC, poles DESC, driver, driverId`,

    constructors: `
      SELECT name AS constructor, count(*) AS drivers, ${means(MEASURES)}
      FROM (${measuresBy('constructorId, driverId')}) LEFT JOIN f1.constructors USING (constructorId)
      GROUP BY constructorId, name ORDER BY titles DESC, wins DESC, poles DESC, constructor`,
  },
  outputs: ['drivers', 'constructors'],
  charts,
});
