import { appendFile } from 'node:fs/promises';
import { GB, MB } from '../../../bytes.ts';
import { PintailError, required } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import { openContents } from '../../bytes/content.ts';
import { optionHint } from '../../option-hint.ts';
import type { SourceContext } from '../../source.ts';
import { rowStream } from './formats.ts';
import { type BadRow, FatalRow, type Origin } from './stream.ts';

/** Further into a file than this, a line is counted from its piece's first byte, as counting all would take too long. */
const COUNTED_BYTES = GB;
/** Several times the longest row, so a scan from this far back has fallen into step. */
const RUN_UP_BYTES = 64 * MB;

const number = (value: number): string => value.toLocaleString('en-US');

/** Tells where bad rows are, in an error or in a file of their own. */
export class BadRowReport {
  count = 0;
  readonly file: string;
  readonly #context: SourceContext;
  readonly #reader: Reader;
  readonly #parts: readonly Part[];
  readonly #linesAbove = new Map<string, number | undefined>();

  constructor(context: SourceContext, reader: Reader, parts: readonly Part[]) {
    this.file = context.session.path('.jsonl');
    this.#context = context;
    this.#reader = reader;
    this.#parts = parts;
  }

  async error(bad: BadRow, { skippable }: { readonly skippable: boolean }): Promise<PintailError> {
    const place = await this.describePlace(bad);
    const row = bad.column === undefined && bad.row ? `: ${JSON.stringify(bad.row.slice(0, 200))}` : '';
    const skip = `such rows aside with ${optionHint(this.#reader, 'badRows', 'skip')}`;
    const advice = !skippable ? bad.advice : bad.advice ? `${bad.advice}, or set ${skip}` : `Set ${skip}`;
    return new PintailError(`${place}: ${bad.problem}${row}.${advice ? `\n${advice}.` : ''}`);
  }

  async describePlace(bad: Pick<BadRow, 'origin' | 'line' | 'column'>): Promise<string> {
    const { line, afterByte } = await this.#place(bad);
    const unit = this.#reader.format === 'parquet' ? 'row' : 'line';
    const place = `${bad.origin.name}, ${unit} ${number(line)}${afterByte ? ` after byte ${number(afterByte)}` : ''}`;
    return bad.column === undefined ? place : `${place}, column "${bad.column}"`;
  }

  /** Throws the error, with its place if it is a row's. */
  readonly rethrow = async (error: unknown): Promise<never> => {
    throw error instanceof FatalRow ? await this.error(error.bad, { skippable: false }) : error;
  };

  async setAside(rows: readonly BadRow[]): Promise<void> {
    const lines: string[] = [];
    for (const bad of rows) {
      const { column, value, problem, row } = bad;
      lines.push(
        `${JSON.stringify({ version: 1, file: bad.origin.name, ...(await this.#place(bad)), column, value, problem, row })}\n`,
      );
    }
    await appendFile(this.file, lines.join(''));
    this.count += rows.length;
  }

  /** Throws a revision if a piece began inside a quoted value, in which case nothing that it found is true. */
  async proveStart(index: number): Promise<number | undefined> {
    const part = required(this.#parts[index], 'a part');
    const end = part.range?.start ?? 0;
    const start = end > COUNTED_BYTES ? end - RUN_UP_BYTES : 0;
    const stream = rowStream(this.#reader, { columns: [], tagged: true, wide: false, badRow: () => {} });
    let lines = 0;
    for await (const content of openContents(this.#context.store, this.#reader, [{ ...part, range: { start, end } }])) {
      const rows = stream.write(content);
      let step = await rows.next();
      while (!step.done) step = await rows.next();
      lines = step.value;
    }
    return start === 0 ? lines : undefined;
  }

  async #place({ origin, line }: Pick<BadRow, 'origin' | 'line'>): Promise<{ line: number; afterByte?: number }> {
    const above = await this.#above(origin);
    return above === undefined ? { line, afterByte: origin.offset } : { line: origin.skipLines + above + line };
  }

  async #above({ offset, index }: Origin): Promise<number | undefined> {
    if (offset === undefined) return 0;
    const key = `${index} ${offset}`;
    if (!this.#linesAbove.has(key)) this.#linesAbove.set(key, await this.proveStart(index));
    return this.#linesAbove.get(key);
  }
}
