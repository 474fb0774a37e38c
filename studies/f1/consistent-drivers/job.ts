import { defineFunction, defineJob, z } from 'pintail';
import { ergast, period, RACES_OF_PERIOD } from '../common.ts';
import { charts } from './charts.ts';

/** Reads `1:27.452`, and also `58.9` and `1:02:03.456`. */
function parseLapTime(text: string): number {
  if (!/^(\d+:){0,2}\d+(\.\d+)?$/.test(text.trim())) throw new Error(`"${text}" is not a lap time such as 1:27.452.`);
  return Math.round(1000 * text.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0));
}

function formatLapTime(ms: number): string {
  return `${Math.floor(ms / 60_000)}:${((ms % 60_000) / 1000).toFixed(3).padStart(6, '0')}`;
}

export default defineJob({
  name: 'f1-consistent-drivers',
  description: 'The Formula 1 drivers whose mean lap is closest to their mean fastest lap',
  params: period().safeExtend({
    asPublished: z.boolean().default(false).describe('count a missing fastest lap as 3 minutes, as the study does'),
  }),
  inputs: ergast({
    races: ['raceId', 'year'],
    lap_times: ['raceId', 'driverId', 'milliseconds'],
    results: ['raceId', 'driverId', 'fastestLapTime'],
    drivers: ['driverId', 'forename', 'surname'],
  }),
  functions: {
    parse_lap_time: defineFunction({ args: ['VARCHAR'], returns: 'INTEGER', run: parseLapTime }),
    format_lap_time: defineFunction({ args: ['INTEGER'], returns: 'VARCHAR', run: formatLapTime }),
  },
  tables: {
    races: RACES_OF_PERIOD,

    paces: `
      SELECT driverId, count(*) AS laps, avg(milliseconds) AS mean_lap
      FROM f1.lap_times SEMI JOIN races USING (raceId) GROUP BY driverId`,

    fastest: `
      SELECT driverId,
             avg(coalesce(parse_lap_time(fastestLapTime), CASE WHEN $asPublished THEN 180000 END)) AS mean_fastest
      FROM f1.results SEMI JOIN races USING (raceId) GROUP BY driverId`,

    // The inner rounding keeps a gap of exactly 500 from becoming 499.99999999999, and so 499.
    gaps: `
      SELECT driverId, laps, floor(round(abs(mean_lap - mean_fastest), 8))::INTEGER AS gap_ms
      FROM paces JOIN fastest USING (driverId)
      WHERE mean_fastest IS NOT NULL AND laps >= (SELECT floor(avg(laps)) FROM paces)`,

    drivers: `
      SELECT concat_ws(' ', forename, surname) AS driver, laps, gap_ms, format_lap_time(gap_ms) AS gap
      FROM gaps LEFT JOIN f1.drivers USING (driverId)
      ORDER BY gap_ms, driver, laps`,
  },
  outputs: ['drivers'],
  charts,
});
