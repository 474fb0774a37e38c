import { required } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Session } from '../../../sql/session.ts';
import { optionHint } from '../../option-hint.ts';
import { type InputColumn, isText } from '../../schema/columns.ts';
import { breaks } from '../../schema/convert.ts';
import type { BadRow, Origin } from './stream.ts';

interface Found {
  readonly file: string;
  readonly line: string;
  readonly broken: number | null;
  readonly record: string | null;
  readonly values: readonly (string | null)[];
}

export function isChecked(reader: Reader, column: InputColumn): boolean {
  return column.declared && column.origin === 'file' && !isText(reader, column);
}

/** A condition on raw rows, in which the checked columns come first. */
export function isBad(reader: Reader, checked: readonly InputColumn[]): string {
  return ['malformed', ...checked.map((column, index) => breaks(reader, column, `v${index}`))].join(' OR ');
}

/** The malformed records among tagged raw `rows`, and the rows that break a declared type. */
export async function badValues(
  session: Session,
  reader: Reader,
  rows: string,
  columns: readonly InputColumn[],
  { checked, failFast }: { readonly checked: readonly InputColumn[]; readonly failFast?: boolean },
  origins: readonly Origin[],
): Promise<BadRow[]> {
  if (checked.length === 0 && reader.format !== 'json') return [];
  const cases = checked.map((column, index) => `WHEN ${breaks(reader, column, `v${index}`)} THEN ${index}`);
  const found = await session.rows<Found>(`
    SELECT file, line, CASE WHEN malformed THEN NULL ${cases.join(' ')} END AS broken,
      ${reader.format === 'json' ? 'record' : 'NULL'} AS record,
      [${columns.map((_, index) => `CAST(v${index} AS VARCHAR)`).join(', ')}] AS values
    FROM (${rows}) WHERE ${isBad(reader, checked)} ${failFast ? 'LIMIT 1' : ''}`);
  return found.map(({ file, line, broken, record, values }) => {
    const origin = required(origins[Number(file)], 'the file of a bad row');
    const row = record ?? JSON.stringify(Object.fromEntries(columns.map(({ name }, index) => [name, values[index]])));
    const column = broken === null ? undefined : checked[broken];
    if (broken === null || !column)
      return { origin, line: Number(line), problem: 'this is not a valid JSON object', row };
    const value = values[broken] ?? '';
    const problem = `${JSON.stringify(value.slice(0, 200))} is not ${describeType(column.type)}`;
    const asText = `as text with ${optionHint(reader, 'types', `${column.name}:text`)}`;
    const notation = notationHint(reader, column.type, value);
    const advice = notation ? `Tell how it is written with ${notation}, read it ${asText}` : `Read it ${asText}`;
    return { origin, line: Number(line), problem, advice, column: column.name, value, row };
  });
}

function notationHint(reader: Reader, type: string, value: string): string | undefined {
  if (/^(DATE|TIMESTAMP)/.test(type) && /^\d\d?[-/.]\d/.test(value))
    return `${optionHint(reader, 'dateFormat', 'dmy')} or mdy`;
  if (/^(DOUBLE|FLOAT|DECIMAL)/.test(type) && /^-?[\d.]+,[\d.,]+$/.test(value))
    return `${optionHint(reader, 'decimal', 'comma')} or point`;
  return undefined;
}

export function describeType(type: string): string {
  if (/^U?(TINY|SMALL|BIG|HUGE)INT$|^U?INTEGER$/.test(type)) return `a whole number that fits ${type}`;
  if (type === 'DOUBLE' || type === 'FLOAT') return 'a number';
  return type.startsWith('DECIMAL') ? `a number that fits ${type}` : `a valid ${type}`;
}
