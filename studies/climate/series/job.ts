import { defineJob, z } from 'pintail';
import { asPublished, cleanedHourly, DIRECTION, MEASURES, meanDirection, measuresOf } from '../common.ts';
import { charts } from './charts.ts';

const wban = z.union([z.string().trim().min(1), z.int().nonnegative()]).transform((id) => String(id).padStart(5, '0'));

export default defineJob({
  name: 'qclcd-series',
  description: 'The hour-by-hour mean weather of the chosen stations',
  params: z.object({
    wbans: z.array(wban).min(1).describe('The stations, as WBAN ids between commas: 03011,03012'),
    asPublished,
  }),
  inputs: { hourly: cleanedHourly },
  tables: ({ inputs }) => ({
    // Cleaned hours are sorted by station, so the range lets most of the files go unread.
    chosen: `
      SELECT time, ${measuresOf(inputs.hourly)} FROM hourly
      WHERE wban >= list_min($wbans) AND wban <= list_max($wbans) AND list_contains($wbans, wban)`,
    series: `
      SELECT time, ${MEASURES.map((measure) => `round(avg(${measure}), 9) AS ${measure}`).join(', ')},
        if($asPublished, avg(wind_direction), ${meanDirection(DIRECTION)}) AS wind_direction,
        count(*) AS stations
      FROM chosen GROUP BY time ORDER BY time`,
  }),
  outputs: ['series'],
  charts,
});
