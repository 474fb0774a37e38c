import type { Declaration, Dialect, Layout, Options, Standard } from '../../../protocol/reader.ts';
import { headerKey, uniqueNames } from '../../schema/names.ts';
import { ACCESS_LOGS, BRACKETED_TIME_FORMAT, FLOW_FIELDS, W3C_FIELDS } from './access-logs.ts';
import { WHOLE_LINES } from './dialect.ts';

const SPACED: Dialect = { delimiter: ' ', quote: '"', escape: '\\', comment: '', trim: false, log: true };
const TABBED: Dialect = { ...WHOLE_LINES, delimiter: '\t', comment: '#' };

/** A log of no known format: each line is a row, whole. */
export function unknownLogLayout({ columns }: Options): Layout {
  const names = [columns?.[0]?.name ?? 'line'];
  return { dialect: WHOLE_LINES, header: false, preamble: 0, skipLines: 0, names, standard: 'log' };
}

/** The layout of one of the logs that AWS writes, if these first lines are from one. */
export function knownLogLayout(lines: readonly string[], options: Options): Layout | undefined {
  const top = lines.findIndex((line) => line !== '');
  const first = lines[top] ?? '';
  const layout = (standard: Standard, dialect: Dialect, own: readonly string[], skipLines: number): Layout => {
    const declared = options.columns?.map(({ name }) => name) ?? [];
    const known = new Set(own.map(headerKey));
    const renames = declared.some((name) => !known.has(headerKey(name)));
    const names = uniqueNames(renames ? own.map((name, index) => declared[index] ?? name) : own, headerKey);
    const header = skipLines > 0 && { headerRow: own, sureHeader: true };
    return { dialect, header: false, preamble: skipLines, skipLines, names, standard, ...header };
  };

  if (first.startsWith('#')) {
    const end = lines.findIndex((line) => line !== '' && !line.startsWith('#'));
    const fields = lines.slice(0, end < 0 ? undefined : end).findLastIndex((line) => line.startsWith('#Fields:'));
    const names = lines[fields]?.slice('#Fields:'.length).trim().split(/\s+/) ?? [];
    const record = lines[end] ?? '\t';
    if (names.length < 2 || !/[\t ]/.test(record) || names.some((name) => name.endsWith(','))) return undefined;
    return layout('w3c', record.includes('\t') ? TABBED : SPACED, names, fields + 1);
  }
  const log = ACCESS_LOGS.find(({ record }) => record.test(first));
  if (log) {
    const names = log.columns.map(({ name }) => name);
    return { ...layout(log.standard, SPACED, names, 0), minFields: log.minFields };
  }
  const words = first.split(' ');
  const flowFields = words.filter((word) => FLOW_FIELDS.some(({ name }) => name === word));
  const isFlowHeader = words.every((word) => /^[a-z][a-z\d-]*$/.test(word)) && flowFields.length >= 2;
  // A column may well be called "start end" or "action type".
  const isSpecific = flowFields.some((word) => /-|^(src|dst)/.test(word));
  return isFlowHeader && isSpecific ? layout('vpc', SPACED, words, top + 1) : undefined;
}

/** The options that a known log implies. Those that are given win. */
export function withLogOptions(options: Options, { standard, names }: Layout): Options {
  const columns = typedColumns(standard);
  if (!columns) return options;
  const present = new Set((options.columns?.map(({ name }) => name) ?? names).map(headerKey));
  const declared = [...(options.columns ?? []), ...(options.types ?? [])].filter(({ type }) => type);
  for (const { name } of declared) present.delete(headerKey(name));
  const types = options.allText ? [] : columns.filter(({ name, type }) => type && present.has(name));
  return {
    ...options,
    null: options.null ?? ['-'],
    dateFormat: options.dateFormat ?? (standard === 's3' ? BRACKETED_TIME_FORMAT : undefined),
    types: [...types, ...(options.types ?? [])],
  };
}

function typedColumns(standard: Standard | undefined): readonly Declaration[] | undefined {
  if (standard === 'vpc') return FLOW_FIELDS;
  return standard === 'w3c' ? W3C_FIELDS : ACCESS_LOGS.find((log) => log.standard === standard)?.columns;
}

export function titleOf(standard: Standard): string {
  const others = {
    hive: 'Hive text',
    log: 'log of no known format, a line a row',
    pattern: 'lines that match a pattern',
    w3c: 'CloudFront or other W3C log',
  };
  return ACCESS_LOGS.find((log) => log.standard === standard)?.title ?? others[standard as keyof typeof others];
}
