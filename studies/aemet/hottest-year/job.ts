import { defineJob, z } from 'pintail';
import { decimal, fields, ifMonthly, MONTH, YEAR } from '../common.ts';
import { charts } from './charts.ts';

/** The study drops a row that lacks any of these, although it uses only `ta_max`. */
const STUDY_FIELDS = `
  p_max glo hr nw_55 tm_min ta_max ts_min nt_30 n_des w_racha np_100 nw_91
  np_001 ta_min w_rec e np_300 p_mes w_med nt_00 ti_max tm_mes tm_max np_010`
  .trim()
  .split(/\s+/);

const hasAll = (names: readonly string[]): string => names.map((name) => `trim(${name}) <> ''`).join(' AND ');

export default defineJob({
  name: 'aemet-hottest-year',
  description: 'The year in which each calendar month was hottest in Spain',
  params: z.object({
    asPublished: z.boolean().default(false).describe("use only rows that have all of the study's 24 fields"),
  }),
  inputs: {
    monthly: {
      description: "AEMET's monthly JSON files, or the monthly table of aemet-ingest",
      ...fields(['fecha', 'indicativo', ...STUDY_FIELDS]),
    },
  },
  tables: ({ params }) => ({
    // Month 13 is the year's summary. A station's month counts once, even if downloads overlap.
    highs: `
      SELECT ${MONTH} AS month, ${YEAR} AS year, indicativo, max(${decimal('ta_max')}) AS high
      FROM monthly
      WHERE ${ifMonthly(`${MONTH} <= 12 AND ${hasAll(params.asPublished ? STUDY_FIELDS : ['ta_max'])}`)}
      GROUP BY 1, 2, 3`,

    ranking: `
      SELECT month, year, avg(high) AS mean_max, count(*) AS stations,
             dense_rank() OVER (PARTITION BY month ORDER BY avg(high) DESC) AS rank
      FROM highs GROUP BY month, year ORDER BY month, rank, year`,

    hottest: 'SELECT month, year, mean_max FROM ranking WHERE rank = 1 ORDER BY month, year',
  }),
  outputs: ['ranking', 'hottest'],
  charts,
});
