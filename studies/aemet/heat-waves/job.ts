import { defineJob, z } from 'pintail';
import { dailyFields, decimal, fields } from '../common.ts';
import { charts } from './charts.ts';

/** Matches `Castello/Castellon` with `CASTELLÓN`, `Santa Cruz` with `STA. CRUZ`, and `Illes Balears` with `BALEARES`. */
const spelling = (province: string): string => `
  upper(strip_accents(trim(split_part(${province}, '/', -1))))
    .replace('STA.', 'SANTA').replace('ILLES BALEARS', 'BALEARES')`;

export default defineJob({
  name: 'aemet-heat-waves',
  description: 'Heat waves at Spanish weather stations, by province and by year',
  params: z.object({
    threshold: z.number().default(40).describe('the least daily maximum of a hot day, in °C'),
    minDays: z.int().min(1).default(4).describe('the fewest hot days in a row that make a wave'),
    asPublished: z.boolean().default(false).describe('leave out the stations that the list lacks, as the study does'),
  }),
  inputs: {
    daily: {
      description: "AEMET's daily JSON files, or the daily table of aemet-ingest",
      ...dailyFields(['indicativo', 'nombre', 'provincia', 'tmax']),
    },
    stations: {
      description: 'the station list, aemetID.csv',
      header: false,
      ...fields(['province', 'station', 'place']),
    },
  },
  tables: {
    // A hot day counts once, even if downloads overlap. All other days merge into one undated row that names the station.
    days: `
      SELECT indicativo AS station, CASE WHEN ${decimal('tmax')} >= $threshold THEN fecha END AS day,
             max(${decimal('tmax')}) AS tmax, max(trim(nombre)) AS place, max(trim(provincia)) AS province
      FROM daily GROUP BY 1, 2`,

    // Along consecutive days, the date minus the row number stays the same.
    runs: `
      SELECT station, year(day) AS year, day, tmax,
             day - row_number() OVER (PARTITION BY station, year(day) ORDER BY day)::INTEGER AS run
      FROM days WHERE day IS NOT NULL`,

    names: `
      SELECT station, coalesce(max(listed_place), max(place)) AS place,
             max(listed_in) AS listed_in, max(province) AS recorded_in
      FROM (SELECT station, place, province FROM days
            UNION ALL BY NAME
            SELECT trim(station) AS station, trim(place) AS listed_place, trim(province) AS listed_in FROM stations)
      GROUP BY station`,

    // The records spell provinces differently, so a station that the list lacks takes its neighbours' spelling.
    places: `
      SELECT station, place,
             coalesce(listed_in, mode(listed_in ORDER BY listed_in) OVER neighbours,
                      min(recorded_in) OVER neighbours) AS province
      FROM names WHERE listed_in IS NOT NULL OR NOT $asPublished
      WINDOW neighbours AS (PARTITION BY ${spelling('coalesce(recorded_in, listed_in)')})`,

    waves: `
      SELECT station, place, province, year, min(day) AS start, count(*) AS days,
             avg(tmax) AS mean_tmax, max(tmax)::DOUBLE AS max_tmax, min(tmax)::DOUBLE AS min_tmax
      FROM runs JOIN places USING (station)
      GROUP BY station, place, province, year, run HAVING count(*) >= $minDays
      ORDER BY start, station`,

    by_province: `
      SELECT year, province, count(*) AS waves, avg(days) AS mean_days,
             round(avg(mean_tmax), 9) AS mean_tmax, max(max_tmax) AS max_tmax, min(min_tmax) AS min_tmax
      FROM waves GROUP BY year, province ORDER BY year, province`,

    by_year: 'SELECT year, count(*) AS waves FROM waves GROUP BY year ORDER BY year',
  },
  outputs: ['waves', 'by_province', 'by_year'],
  charts,
});
