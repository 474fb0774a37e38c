import { defineJob, z } from 'pintail';
import { asPublished, bearing, DIRECTION, has, MEASURES, meanDirection } from '../common.ts';
import { lcdReports, lcdSites, qclcdLists, qclcdReports } from './layouts.ts';

const ANGLE = `CASE WHEN $asPublished THEN wind_direction WHEN wind_speed = 0 THEN NULL ELSE ${DIRECTION} END`;

// The median of angles is that of their turns from the mean heading.
const MEDIAN_ANGLE = bearing('heading + list_median([(angle - heading + 540) % 360 - 180 FOR angle IN directions])');

const union = (...queries: (string | false)[]): string => queries.filter(Boolean).join(' UNION ALL BY NAME ');

export default defineJob({
  name: 'qclcd-clean',
  description: "NOAA's QCLCD or LCD weather reports as one metric row for each station and hour",
  params: z.object({ asPublished }),
  inputs: {
    hourly: { description: "QCLCD's YYYYMMhourly.txt files, or LCD's CSV files", allText: true, filename: true },
    stations: { description: "QCLCD's YYYYMMstation.txt files", allText: true, filename: true, optional: true },
  },
  tables: ({ inputs }) => {
    const isQclcd = has(inputs.hourly, 'WBAN') && has(inputs.hourly, 'Date') && has(inputs.hourly, 'Time');
    const isLcd = has(inputs.hourly, 'STATION') && has(inputs.hourly, 'DATE');
    const hasWeather = inputs.hourly?.columns.some(({ name }) => /^(Hourly[a-z]|DryBulb[CF]|Wind[SD])/i.test(name));
    if (!hasWeather || (!isQclcd && !isLcd)) {
      throw new Error(
        'Input hourly is neither QCLCD (columns WBAN, Date, Time, DryBulbCelsius, ...) ' +
          'nor LCD (STATION, DATE, HourlyDryBulbTemperature, ...).',
      );
    }
    if (inputs.stations && !has(inputs.stations, 'WBAN')) {
      throw new Error('Input stations has no column WBAN. Give YYYYMMstation.txt files, or leave it out.');
    }
    return {
      sites: isLcd ? lcdSites(inputs.hourly) : undefined,
      reports: union(isQclcd && qclcdReports(inputs.hourly), isLcd && lcdReports(inputs.hourly)),
      medians: `
        SELECT wban, date_trunc('hour', time) AS time,
          ${MEASURES.map((measure) => `round(median(${measure}), 6) AS ${measure}`).join(', ')},
          list(${ANGLE}) AS directions, ${meanDirection(ANGLE)} AS heading
        FROM reports GROUP BY 1, 2`,
      hourly: `
        SELECT wban, time, ${MEASURES.join(', ')},
          if($asPublished, list_median(directions), ${MEDIAN_ANGLE}) AS wind_direction
        FROM medians ORDER BY wban, time`,

      lists: qclcdLists(inputs.stations),
      described: union(
        `SELECT * EXCLUDE (list), 'list ' || list AS source FROM lists
         WHERE wban IN (
           SELECT wban FROM lists GROUP BY wban HAVING count(DISTINCT list) = (SELECT count(DISTINCT list) FROM lists))`,
        isLcd &&
          `SELECT wban, name, nullif(regexp_extract(name, ' ([A-Z]{2}) US$', 1), '') AS state,
             latitude, longitude, height, 'file ' || file AS source
           FROM sites ${inputs.stations ? 'WHERE latitude IS NOT NULL' : ''}`,
      ),
      // The last month's list describes a station, or else the last LCD file that gives its position.
      stations: `
        SELECT * EXCLUDE (source) FROM described
        QUALIFY row_number() OVER (PARTITION BY wban ORDER BY latitude IS NULL, source DESC) = 1
        ORDER BY wban`,
    };
  },
  outputs: ['hourly', 'stations'],
});
