import { defineJob } from 'pintail';
import { dailyFields, decimal, fields, ifMonthly, MONTH, YEAR } from '../common.ts';

const names = (list: string): string[] => list.trim().split(/\s+/);
const each = (list: readonly string[], sql: (name: string) => string): string => list.map(sql).join(', ');

const DAILY = {
  measures: names('tmed tmin tmax velmedia racha sol presMax presMin hrMedia hrMax hrMin pintMax'),
  integers: names('altitud dir'),
  times: names('horatmin horatmax horaracha horaHrMax horaHrMin horaPIntMax'),
  hours: names('horaPresMax horaPresMin'),
};

const MONTHLY = {
  measures: names(`
    tm_mes tm_max tm_min ti_max ts_min ts_10 ts_20 ts_50 p_mes hr e evap glo inso p_sol q_med q_mar w_med w_rec`),
  counts: names(`
    nt_00 nt_30 np_001 np_010 np_100 np_300 nw_55 nw_91 nv_0050 nv_0100 nv_1000
    n_cub n_des n_fog n_gra n_llu n_nie n_nub n_tor`),
  extremes: names('ta_max ta_min p_max q_max q_min'),
};

const measure = (name: string): string => `${decimal(name)}::DOUBLE AS ${name}`;
const integer = (name: string): string => `${decimal(name)}::INTEGER AS ${name}`;

/** The date of `17.5(20)`, or of `39.1(02/ago)` in a year's summary. */
const dateOf = (name: string): string => `
  try(make_date(${YEAR},
    coalesce(list_position(string_split('ene feb mar abr may jun jul ago sep oct nov dic', ' '),
                           regexp_extract(${name}, '[a-z]{3}')), ${MONTH}),
    regexp_extract(${name}, '\\((\\d+)', 1)::INTEGER)) AS ${name}_date`;

// `Ip` is a trace of rain, and `Acum` rain that is counted on a later day. A time of `Varias` means "several".
const daily = `
  SELECT fecha, indicativo, trim(nombre) AS nombre, trim(provincia) AS provincia,
         CASE prec WHEN 'Ip' THEN 0 WHEN 'Acum' THEN NULL ELSE ${decimal('prec')} END::DOUBLE AS prec,
         nullif(prec, 'Acum') = 'Ip' AS prec_trace,
         ${each(DAILY.measures, measure)}, ${each(DAILY.integers, integer)},
         ${each(DAILY.times, (name) => `TRY_CAST(${name} AS TIME) AS ${name}`)},
         ${each(DAILY.hours, (name) => `TRY_CAST(${name} AS INTEGER) AS ${name}`)}
  FROM daily`;

// Month 13 is the year's summary, and has no date. A gust is written direction/speed(day).
const monthly = `
  SELECT make_date(${YEAR}, nullif(${MONTH}, 13), 1) AS fecha, ${YEAR} AS year, ${MONTH} AS month, indicativo,
         ${each(MONTHLY.measures, measure)}, ${each(MONTHLY.counts, integer)},
         ${each(MONTHLY.extremes, (name) => `${measure(name)}, ${dateOf(name)}`)},
         ${decimal(`regexp_replace(w_racha, '^[^(]*/', '')`)}::DOUBLE AS w_racha, ${dateOf('w_racha')},
         TRY_CAST(regexp_extract(w_racha, '^(\\d+)/', 1) AS INTEGER) AS w_racha_dir
  FROM monthly WHERE ${ifMonthly('true')}`;

export default defineJob({
  name: 'aemet-ingest',
  description: "AEMET's daily and monthly files as typed tables, a folder for each station",
  inputs: {
    daily: {
      description: "AEMET's daily JSON files",
      optional: true,
      ...dailyFields(['indicativo', 'nombre', 'provincia', 'prec', ...Object.values(DAILY).flat()]),
    },
    monthly: {
      description: "AEMET's monthly JSON files",
      optional: true,
      ...fields(['fecha', 'indicativo', 'w_racha', ...Object.values(MONTHLY).flat()]),
    },
  },
  tables: ({ inputs }) => ({ daily: inputs.daily && daily, monthly: inputs.monthly && monthly }),
  outputs: { daily: { partitionBy: ['indicativo'] }, monthly: { partitionBy: ['indicativo'] } },
});
