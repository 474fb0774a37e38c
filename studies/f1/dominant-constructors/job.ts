import { defineJob } from 'pintail';
import { ergast, FINALES, period, RACES_OF_PERIOD, RETIREMENTS, STARTED } from '../common.ts';
import { charts } from './charts.ts';

export default defineJob({
  name: 'f1-dominant-constructors',
  description: "The Formula 1 constructors with the most titles in a period, and each constructor's worst season",
  params: period({ from: 1990, to: 1999 }),
  inputs: ergast({
    races: ['raceId', 'year', 'round'],
    constructor_standings: ['raceId', 'constructorId', 'position', 'wins'],
    constructors: ['constructorId', 'name'],
    results: ['raceId', 'driverId', 'constructorId', 'positionText', 'positionOrder', 'laps', 'statusId'],
    status: ['statusId', 'status'],
    pit_stops: ['raceId', 'driverId', 'milliseconds'],
  }),
  tables: {
    races: RACES_OF_PERIOD,
    finales: FINALES,
    retirements: RETIREMENTS,

    constructors: `
      SELECT name AS constructor, count(*) AS titles, sum(wins)::BIGINT AS wins
      FROM f1.constructor_standings JOIN finales USING (raceId) LEFT JOIN f1.constructors USING (constructorId)
      WHERE position = 1
      GROUP BY constructorId, name ORDER BY titles DESC, wins DESC, constructor`,

    starts: `SELECT * FROM f1.results JOIN races USING (raceId) WHERE ${STARTED}`,

    seasons: `
      SELECT constructorId, year, avg(positionOrder) AS mean_finish,
             count(*) FILTER (cause = 'mechanical') AS mechanical_retirements
      FROM starts LEFT JOIN retirements USING (statusId) GROUP BY constructorId, year`,

    stops: `
      SELECT constructorId, year, avg(milliseconds) AS mean_pit_stop_ms
      FROM f1.pit_stops JOIN (SELECT DISTINCT raceId, driverId, constructorId, year FROM starts) USING (raceId, driverId)
      GROUP BY constructorId, year`,

    worst_seasons: `
      SELECT name AS constructor, year, mean_finish, mechanical_retirements, mean_pit_stop_ms
      FROM seasons LEFT JOIN stops USING (constructorId, year) LEFT JOIN f1.constructors USING (constructorId)
      QUALIFY row_number() OVER (PARTITION BY constructorId ORDER BY mean_finish DESC, year) = 1
      ORDER BY mean_finish, constructor`,
  },
  outputs: ['constructors', 'worst_seasons'],
  charts,
});
