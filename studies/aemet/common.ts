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
