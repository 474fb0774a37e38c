import { defineJob } from 'pintail';
import { ergast } from '../common.ts';
import { charts } from './charts.ts';

export default defineJob({
  name: 'f1-driver-teams',
  description: 'The constructors that each Formula 1 driver raced for in each season',
  inputs: ergast({ races: ['raceId', 'year'], results: ['raceId', 'driverId', 'constructorId'] }),
  tables: {
    driver_teams: `
      SELECT DISTINCT year, driverId AS driver_id, constructorId AS constructor_id
      FROM f1.results JOIN f1.races USING (raceId)
      ORDER BY year, driver_id, constructor_id`,
  },
  charts,
});
