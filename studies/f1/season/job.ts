import { defineJob, z } from 'pintail';
import { ENTRIES, ergast, means, RACE_LAPS } from '../common.ts';
import { charts } from './charts.ts';

// biome-ignore format: totals, then means and shares
const MEASURES = [
  'points', 'podiums', 'positions_gained', 'positions_lost', 'laps_led', 'races',
  'mean_points', 'share_of_best', 'podium_share', 'mean_finish_minus_grid', 'mean_gained', 'mean_lost', 'laps_led_share',
];

/** Grid 0 is a start from the pit lane, which has no place to compare with. */
const totalsBy = (keys: string): string => `
  SELECT ${keys}, round(sum(points), 6) AS points, count(*) FILTER (position <= 3) AS podiums,
         sum(gained)::BIGINT AS positions_gained, sum(lost)::BIGINT AS positions_lost, sum(led)::BIGINT AS laps_led,
         count(DISTINCT raceId) FILTER (started) AS races,
         count(DISTINCT raceId) FILTER (position <= 3) / nullif(races, 0) AS podium_share,
         round(sum(points), 6) / nullif(races, 0) AS mean_points,
         avg(positionOrder - grid) FILTER (started AND grid > 0) AS mean_finish_minus_grid,
         avg(gained) FILTER (started AND nth = 1) AS mean_gained, avg(lost) FILTER (started AND nth = 1) AS mean_lost
  FROM entries GROUP BY ${keys}`;

const withShares = (totals: string): string => `
  SELECT *, mean_points / nullif(best_mean, 0) AS share_of_best, laps_led / nullif(all_laps, 0) AS laps_led_share
  FROM ${totals}, (SELECT max(mean_points) AS best_mean, sum(laps_led) AS all_laps FROM by_driver)`;

export default defineJob({
  name: 'f1-season',
  description: 'Points, podiums, places gained and laps led of the drivers and constructors of a Formula 1 season',
  params: z.object({ season: z.int().describe('the year') }),
  inputs: ergast({
    races: ['raceId', 'year'],
    results: [
      'raceId',
      'driverId',
      'constructorId',
      'grid',
      'position',
      'positionText',
      'positionOrder',
      'points',
      'laps',
    ],
    lap_times: ['raceId', 'driverId', 'lap', 'position'],
    drivers: ['driverId', 'code', 'forename', 'surname'],
    constructors: ['constructorId', 'name'],
  }),
  tables: {
    races: 'SELECT * FROM f1.races WHERE year = $season',
    race_laps: RACE_LAPS,
    entries: ENTRIES,
    by_driver: totalsBy('driverId'),
    // A driver who changes teams gives each the races driven for it.
    by_seat: totalsBy('constructorId, driverId'),

    drivers: `
      SELECT code, concat_ws(' ', forename, surname) AS driver, ${MEASURES.join(', ')}
      FROM (${withShares('by_driver')}) LEFT JOIN f1.drivers USING (driverId)
      ORDER BY points DESC, podiums DESC, driver, driverId`,

    constructors: `
      SELECT name AS constructor, count(*) AS drivers, ${means(MEASURES)}
      FROM (${withShares('by_seat')}) LEFT JOIN f1.constructors USING (constructorId)
      GROUP BY constructorId, name ORDER BY points DESC, constructor`,
  },
  outputs: ['drivers', 'constructors'],
  charts: charts(MEASURES),
});
