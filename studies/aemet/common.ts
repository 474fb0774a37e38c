import type { InputDefinition } from 'pintail';

/** Reads fields as text, so that AEMET's files and the typed tables of `aemet-ingest` look the same to a job. */
export function fields(names: readonly string[]): Pick<InputDefinition, 'columns'> {
  return { columns: Object.fromEntries(names.map((name) => [name, 'VARCHAR'])) };
}

/** The same, with the day of each record, `fecha`, as a date. */
export function dailyFields(names: readonly string[]): Pick<InputDefinition, 'columns'> {
  return { columns: { fecha: 'DATE', ...fields(names).columns } };
}

/** The number in `11,7`, or in an extreme with its day, `17.5(20)`. It is exact, so means tie when they should. */
export function decimal(text: string): string {
  return `nullif(trim(replace(split_part(${text}, '(', 1), ',', '.')), '')::DECIMAL(18, 4)`;
}

/** The parts of a monthly `fecha`, which is `2010-1` in AEMET's files and `2010-01-01` once ingested. */
export const YEAR = `split_part(fecha, '-', 1)::INTEGER`;
export const MONTH = `split_part(fecha, '-', 2)::INTEGER`;

/**
 * `condition`, for a record of a month. A day's record fails the run: it has none of the monthly fields, and would be
 * left out unnoticed. One CASE holds both tests, since those of an AND may be made in any order.
 */
export function ifMonthly(condition: string): string {
  return `CASE WHEN left(split_part(fecha, '-', 3), 2) > '01'
    THEN error('Input "monthly" has a record of the day ' || fecha || '. Give it AEMET''s monthly files, not the daily ones.')
    ELSE ${condition} END`;
}
