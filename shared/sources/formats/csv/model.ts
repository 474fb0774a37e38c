import { PintailError } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Content } from '../../bytes/content.ts';
import { optionHint } from '../../option-hint.ts';
import { sniffFile } from './layout.ts';
import { withLogOptions } from './log-layout.ts';
import { judgeSharedHeader, type Top } from './shared-header.ts';

/**
 * The reader with the first file's layout as the model for the others, or undefined if that file has no rows.
 * Where the file alone cannot tell whether it has a header, the `sampled` files do.
 */
export async function withModelLayout(
  reader: Reader,
  content: Content,
  sampled: () => AsyncIterable<Content>,
): Promise<Reader | undefined> {
  const { options } = reader;
  const { layout, top } = sniffFile(reader, content) ?? {};
  if (!layout) return undefined;
  const guessed = top && layout.header && !layout.sureHeader && options.header === undefined && !options.columns;
  if (!guessed) return { ...reader, layout, options: withLogOptions(options, layout) };

  const headerless = sniffFile({ ...reader, options: { ...options, header: false } }, content)?.layout;
  const tops: Top[] = [top];
  for await (const other of sampled()) {
    const found = other.name === content.name ? undefined : sniffFile(reader, other)?.top;
    if (found) tops.push(found);
  }
  const verdict = tops.length > 1 ? judgeSharedHeader(tops) : 'likely';
  if (verdict === 'ambiguous') {
    throw new PintailError(
      `The files of input "${reader.input}" begin with rows of text that are only partly alike, so these may be headers or data: ` +
        `${content.name} begins with ${JSON.stringify(top.first.join(layout.dialect.delimiter).slice(0, 100))}.\n` +
        `Say which with ${optionHint(reader, 'header', 'true')} or ${optionHint(reader, 'header', 'false')}.`,
    );
  }
  return { ...reader, layout: verdict === 'no' ? headerless : { ...layout, sureHeader: verdict === 'sure' } };
}
