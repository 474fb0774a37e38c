import { defineJob, z } from 'pintail';
import { charts } from './charts.ts';

const ELEMENTS = ['PRCP', 'SNOW', 'SNWD', 'TMAX', 'TMIN'];

const columnFor = (element: string): string =>
  `CASE WHEN element = '${element}' THEN value WHEN $asPublished THEN -9999 END AS ${element.toLowerCase()}`;

export default defineJob({
  name: 'ghcn-warehouse',
  description: "The world's daily weather by country, and each country's highest temperature of each day",
  params: z.object({
    asPublished: z
      .boolean()
      .default(false)
      .describe('keep failed readings and write -9999 for null, as the study does'),
  }),
  inputs: {
    readings: {
      description: "GHCN-Daily's by-year CSV files",
      // Most copies have no header. Others spell it in several ways, such as `YEAR/MONTH/DAY` and `M-FLAG`.
      looseHeader: true,
      columns: {
        id: 'VARCHAR',
        date: 'DATE',
        element: 'VARCHAR',
        data_value: 'INTEGER',
        m_flag: 'VARCHAR',
        q_flag: 'VARCHAR',
        s_flag: 'VARCHAR',
        obs_time: 'VARCHAR',
      },
    },
    countries: {
      description: 'the country names, ghcnd-countries.txt',
      optional: true,
      format: 'text',
      columns: { line: 'VARCHAR' },
    },
  },
  tables: {
    // A station's id starts with its country's FIPS code. Any quality flag marks a failed check.
    observed: `
      SELECT DISTINCT left(id, 2) AS country, date, element, data_value AS value
      FROM readings
      WHERE element IN (${ELEMENTS.map((element) => `'${element}'`).join(', ')})
        AND ($asPublished OR (coalesce(trim(q_flag), '') = '' AND data_value <> -9999))`,

    warehouse: `SELECT country, date, ${ELEMENTS.map(columnFor).join(', ')} FROM observed`,

    names: `SELECT left(line, 2) AS code, max(nullif(trim(line[4:]), '')) AS name FROM countries GROUP BY code`,

    daily_max: `
      SELECT coalesce(name, country) AS country, date, tmax
      FROM (SELECT country, date, max(value) / 10 AS tmax
            FROM observed WHERE element = 'TMAX' AND value <> -9999 GROUP BY country, date)
      LEFT JOIN names ON code = country
      ORDER BY 1, 2`,
  },
  outputs: ['warehouse', 'daily_max'],
  charts,
});
