import { PintailError } from '../../../errors.ts';
import type { Layout, Reader } from '../../../protocol/reader.ts';
import { afterLines, LF } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import { MAX_ROW_BYTES } from '../../limits.ts';
import { optionHint } from '../../option-hint.ts';
import { looksLikeJson } from '../json/framing.ts';
import { isRegular, tryDialect, WHOLE_LINES } from './dialect.ts';
import { isTyped, looksLikeLog } from './header.ts';
import { hiveLayout, isHiveText } from './hive-layout.ts';
import { knownLogLayout, unknownLogLayout } from './log-layout.ts';
import { patternLayout } from './pattern.ts';
import { completeLines } from './scanner.ts';
import type { Top } from './shared-header.ts';
import { arrange, sniffRows } from './table-layout.ts';

const LOOKED_LINES = 50;

/**
 * How a file is laid out, or undefined if it has no rows. This depends only on the start of the file and on what the
 * coordinator fixed, so every piece of the file, in every task, comes to the same view.
 */
export function layoutOf(reader: Reader, content: Content): Layout | undefined {
  return sniffFile(reader, content)?.layout;
}

/** The layout, and if it is that of an ordinary table, the rows from which it was guessed. */
export function sniffFile(reader: Reader, content: Content): { layout: Layout; top?: Top } | undefined {
  const { options, layout: usual } = reader;
  if (options.pattern) return { layout: usual ?? patternLayout(reader, options.pattern) };
  if (reader.format === 'text') {
    const skipLines = (options.skip ?? 0) + Number(options.header === true);
    const dialect = { ...WHOLE_LINES, comment: options.comment ?? '' };
    const names = [options.columns?.[0]?.name ?? 'line'];
    return { layout: { dialect, header: false, preamble: skipLines, skipLines, names } };
  }
  const head = content.headIsAll ? Buffer.concat([content.head, Buffer.of(LF)]) : completeLines(content.head);
  if (usual && isAsUsual(head, usual, options.skip)) return { layout: usual };

  if (!options.format && looksLikeJson(content.head)) {
    throw new PintailError(
      `${content.name} is JSON, but input "${reader.input}" is read as CSV. An input has one format: pick its files with a glob.`,
    );
  }
  const lines = head.toString('utf8', 0, afterLines(head, LOOKED_LINES)).split(/\r\n?|\n/);
  if (isHiveText(reader, content.name, lines)) {
    const layout = hiveLayout(reader, content.name, head);
    return layout && { layout };
  }
  // Whoever describes the file takes over from what is known of logs.
  const mayBeLog = [options.format, options.delimiter, options.skip, options.quote].every((set) => set === undefined);
  if (usual?.standard === 'log') return { layout: usual };
  const log = mayBeLog ? knownLogLayout(lines, options) : undefined;
  if (log) return { layout: log };
  if (usual?.standard && usual.standard !== 'hive') return { layout: { ...usual, preamble: 0, skipLines: 0 } };

  const { trial, skipped } = sniffRows(reader, head);
  const hasRows = trial.rows.some((row) => row.length > 0);
  const isProse = !isRegular(trial) || lines[skipped]?.includes(`${trial.dialect.delimiter} `) === true;
  if (mayBeLog && !usual && !options.header && (options.columns?.length ?? 1) === 1 && isProse) {
    const hasHeader = hasRows && trial.width > 1 && arrange(reader, content.name, trial, skipped).layout.sureHeader;
    if (!hasHeader && looksLikeLog(lines)) return { layout: unknownLogLayout(options) };
  }
  if (hasRows) return arrange(reader, content.name, trial, skipped);
  if (content.headIsAll && trial.complete) return undefined;
  throw new PintailError(
    content.headIsAll
      ? `${content.name}, line ${skipped + trial.rows.length + 1}: a quote is never closed. If quotes are plain text here, use ${optionHint(reader, 'quote', 'none')}.`
      : `${content.name}: no row ends near the start of the file. A row may take at most ${MAX_ROW_BYTES >> 20} MB.`,
  );
}

/** Thousands of small files mostly begin alike, and need not each be sniffed. */
function isAsUsual(head: Buffer, usual: Layout, skip: number | undefined): boolean {
  if (usual.standard || usual.preamble !== (skip ?? 0) || usual.dialect.escape !== '"' || head.includes('\\"'))
    return false;
  const { rows, lines } = tryDialect(head.subarray(afterLines(head, usual.preamble)), usual.dialect, 1);
  const [first = []] = rows;
  if (first.length !== usual.names.length) return false;
  if (!usual.header) return first.some(isTyped) && !first[0]?.startsWith('#');
  return (
    usual.preamble + (lines[1] ?? 0) === usual.skipLines && first.every((name, index) => name === usual.names[index])
  );
}
