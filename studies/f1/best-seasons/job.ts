import { defineJob } from 'pintail';
import { ergast, RACE_LAPS, RETIREMENTS, STARTED } from '../common.ts';
import { charts } from './charts.ts';

const MEASURES = ['overtakes', 'leaders', 'winners', 'accidents', 'retirements'];

/** The most comes first, and equals share a rank. Seasons with no lap data share the last rank for overtakes. */
const rankOf = (measure: string): string => `rank() OVER (ORDER BY ${measure} DESC NULLS LAST) AS ${measure}_rank`;

export default defineJob({
  name: 'f1-best-seasons',
  description: 'Formula 1 seasons ranked by overtakes, championship leaders and race winners',
  inputs: ergast({
    races: ['raceId', 'year'],
    results: ['raceId', 'driverId', 'position', 'positionText', 'laps', 'statusId'],
    lap_times: ['raceId', 'driverId', 'lap', 'position'],
    driver_standings: ['raceId', 'driverId', 'position'],
    status: ['statusId', 'status'],
  }),
  tables: {
    races: 'SELECT * FROM f1.races',
    race_laps: RACE_LAPS,
    retirements: RETIREMENTS,

    overtaking: 'SELECT year, sum(gained)::BIGINT AS overtakes FROM race_laps JOIN races USING (raceId) GROUP BY year',

    leads: `
      SELECT year, count(DISTINCT driverId) AS leaders
      FROM f1.driver_standings JOIN races USING (raceId) WHERE position = 1 GROUP BY year`,

    outcomes: `
      SELECT year, count(DISTINCT driverId) FILTER (position = 1) AS winners,
             count(*) FILTER (cause = 'accident' AND ${STARTED}) AS accidents,
             count(cause) FILTER (${STARTED}) AS retirements
      FROM f1.results JOIN races USING (raceId) LEFT JOIN retirements USING (statusId) GROUP BY year`,

    ranks: `
      SELECT year, ${MEASURES.join(', ')}, ${MEASURES.map(rankOf).join(', ')}
      FROM outcomes LEFT JOIN overtaking USING (year) LEFT JOIN leads USING (year)`,

    seasons: `
      SELECT *, rank() OVER (ORDER BY overtakes_rank + leaders_rank + winners_rank) AS overall_rank
      FROM ranks ORDER BY overall_rank, year`,
  },
  outputs: ['seasons'],
  charts,
});
