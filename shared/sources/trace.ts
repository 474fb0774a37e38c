import { required } from '../errors.ts';
import type { Scan, Split } from '../protocol/source.ts';
import { fileFormat } from './formats/formats.ts';
import { selectionOf } from './selection.ts';
import type { SourceContext } from './source.ts';

/** A sentence on where the value in `message` came from. If the query had changed it, only the files can be named. */
export async function traceValue(
  context: SourceContext,
  splits: readonly Split[],
  scan: Scan,
  message: string,
): Promise<string | undefined> {
  const parts = splits.flatMap((split) => split.parts);
  const [first, ...others] = new Set(parts.map(({ uri }) => uri));
  if (!first) return undefined;
  const { reader } = required(splits[0], 'a split');
  const { inFiles } = selectionOf(reader, scan);
  const value = /(["'])(.+?)\1/.exec(message)?.[2];
  // A fault further on in the file must not take the place of the error that is being explained.
  const place =
    value &&
    (await fileFormat(reader)
      .findValue?.(context, reader, parts, inFiles, value)
      .catch(() => undefined));
  if (place) return `That value is in ${place}.`;
  return `The task was reading ${others.length > 0 ? `${others.length + 1} files, from ${first} to ${others.at(-1)}` : first}.`;
}
