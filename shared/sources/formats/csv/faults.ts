import type { Layout, Reader } from '../../../protocol/reader.ts';
import { optionHint } from '../../option-hint.ts';
import type { BadRow } from '../rows/stream.ts';
import type { FaultKind } from './parser.ts';

type Complaint = Pick<BadRow, 'problem' | 'advice'>;

export function noQuotes(reader: Reader): string {
  return `If quotes are plain text here, use ${optionHint(reader, 'quote', 'none')}`;
}

/** The cause of a bad row, and the way out. */
export function describeFault(reader: Reader, layout: Layout, kind: FaultKind, row: string, fields: number): Complaint {
  const hint = (key: string, value: string): string => optionHint(reader, key, value);
  switch (kind) {
    case 'quote':
      if (layout.dialect.pattern) return { problem: 'the line does not match the pattern' };
      return {
        problem: 'text follows a closing quote',
        advice: `${noQuotes(reader)}, and if a backslash escapes them, ${hint('escape', 'backslash')}`,
      };
    case 'span':
      return {
        problem: 'these lines are one row if their quotes pair up, and a row each if not',
        advice: `${noQuotes(reader)}, and if they enclose a value, ${hint('quote', '"')}`,
      };
    case 'header':
      return {
        problem: 'the row repeats the header',
        advice:
          `If files were joined, use ${hint('repeatedHeaders', 'skip')}. If it is data, use ` +
          `${hint('repeatedHeaders', 'keep')}, and if the first line is data too, ${hint('header', 'false')}`,
      };
    case 'columns':
      return {
        problem: 'a second header changes the columns or their order',
        advice: `Give the files that were joined one by one${row.startsWith('#') ? '' : `, or if this is data, use ${hint('repeatedHeaders', 'keep')}`}`,
      };
    case 'width':
      return wrongWidth(layout, row, fields, hint);
  }
}

function wrongWidth(
  { names, minFields, dialect }: Layout,
  row: string,
  fields: number,
  hint: (key: string, value: string) => string,
): Complaint {
  const width = minFields ?? names.length;
  const problem = `the row has ${fields} ${fields === 1 ? 'field' : 'fields'} where ${width} ${width === 1 ? 'is' : 'are'} expected`;
  if (row.startsWith('#')) return { problem, advice: `Leave comments out with ${hint('comment', '#')}` };
  if (!dialect.escapesAnywhere && (row.endsWith('\\') || (fields > width && row.includes(`\\${dialect.delimiter}`))))
    return { problem, advice: `If a backslash escapes what follows it, use ${hint('escape', 'backslash')}` };
  if (fields > width) return { problem, advice: 'Put quotes around values that hold the delimiter' };
  return { problem, advice: `Fill short rows with NULL with ${hint('padRows', 'true')}` };
}
