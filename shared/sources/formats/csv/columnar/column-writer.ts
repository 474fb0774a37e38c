import { KB, MB } from '../../../../bytes.ts';
import type { Layout } from '../../../../protocol/reader.ts';
import { EMPTY, LF } from '../../../bytes/chunks.ts';
import { headerKey } from '../../../schema/names.ts';
import type { RowWriter } from '../parser.ts';
import type { Fills } from '../read-rows.ts';
import { ESCAPED, type RowScanner } from '../scanner.ts';
import { fieldsOf, type Nulls } from '../values.ts';
import { ABSENT, Batch, encodeConstant, encodeText, encodeTyped, isMarker } from './encode.ts';
import type { FieldIndex } from './field-index.ts';
import type { Page } from './page.ts';
import type { ParquetWriter } from './parquet.ts';

/** Small enough to stay in the processor's cache, and large enough that DuckDB's cost for each one does not show. */
const ROW_GROUP_BYTES = 2 * MB;
const ROW_GROUP_BYTES_A_COLUMN = 16 * KB;

/** A column's raw text, and if its type has a plain notation, its values in that. Each field goes to one of the two. */
export interface Output {
  readonly text: Page;
  readonly typed?: Page;
}

/** What the files of a split share. */
interface Target {
  readonly file: ParquetWriter;
  readonly outputs: readonly Output[];
  /** Each row's part if the rows are `tagged`. Otherwise it is NULL, and only keeps their count. */
  readonly part: Page;
  readonly tagged: boolean;
  readonly nulls: Nulls;
  readonly index: FieldIndex;
}

/** Adds one file's rows to the target. */
export class ColumnWriter implements RowWriter {
  readonly #target: Target;
  readonly #layout: Layout;
  readonly #part: number;
  /** For each column, the file's field, or -1. */
  readonly #fields: readonly number[];
  readonly #fills: readonly (Buffer | undefined)[];
  /** The scanned rows of this chunk: two bounds for each column of each. */
  #bounds = new Int32Array(0);
  #rows = 0;
  /** The chunk, or once a value has had escapes, a copy in which they are undone. */
  #bytes = EMPTY;

  constructor(target: Target, layout: Layout, names: readonly string[], part: number, fills: Fills) {
    this.#target = target;
    this.#layout = layout;
    this.#part = part;
    this.#fields = fieldsOf(layout, names);
    this.#fills = names.map((name, column) => (this.#fields[column] === -1 ? fills.get(headerKey(name)) : undefined));
  }

  plain(bytes: Buffer): boolean {
    const { index, nulls } = this.#target;
    const { dialect, names } = this.#layout;
    const delimiter = dialect.delimiter === '' ? LF : dialect.delimiter.charCodeAt(0);
    const rows = index.build(bytes, delimiter, names.length);
    if (rows < 0 || (dialect.trim && index.isPadded(bytes, delimiter))) return false;
    this.#encode(new Batch(bytes, index.bounds, names.length, rows, nulls), this.#fields);
    return true;
  }

  row(scanner: RowScanner): void {
    const { bytes, starts, ends, kinds, count } = scanner;
    const fields = this.#fields;
    let bound = 2 * fields.length * this.#rows;
    if (this.#rows++ === 0) this.#bytes = bytes;
    if (bound + 2 * fields.length > this.#bounds.length) {
      const larger = new Int32Array(2 * bound + 64 * fields.length);
      larger.set(this.#bounds);
      this.#bounds = larger;
    }
    const bounds = this.#bounds;
    for (let column = 0; column < fields.length; column++) {
      const field = fields[column] as number;
      let start = 0;
      let end = ABSENT;
      if (field >= 0 && field < count) {
        start = starts[field] as number;
        end = ends[field] as number;
        if ((kinds[field] as number) & ESCAPED) {
          if (this.#bytes === bytes) this.#bytes = Buffer.from(bytes);
          end = scanner.unescape(field, this.#bytes, start);
        } else if (end - start === 2 && this.#target.nulls.marker && isMarker(bytes, start)) end = ABSENT;
      }
      bounds[bound++] = start - 1;
      bounds[bound++] = end;
    }
  }

  flush(): readonly Buffer[] {
    const { file, part, nulls } = this.#target;
    if (this.#rows > 0) {
      // `row` has dealt with `\N`. One that is left came from `\\N`, and is text.
      const scanned = { empty: nulls.empty, marker: false };
      const batch = new Batch(this.#bytes, this.#bounds, 2 * this.#fields.length, this.#rows, scanned);
      this.#encode(
        batch,
        this.#fields.map((_, column) => 2 * column),
      );
      this.#rows = 0;
    }
    const bytes = file.pages.reduce((sum, { length }) => sum + length, part.rows);
    return bytes >= Math.max(ROW_GROUP_BYTES, file.pages.length * ROW_GROUP_BYTES_A_COLUMN) ? file.flush() : [];
  }

  /** `firsts` has each column's first bound, or -1 if the file lacks the column. */
  #encode(batch: Batch, firsts: readonly number[]): void {
    const { outputs, part, tagged } = this.#target;
    for (const [column, { text, typed }] of outputs.entries()) {
      const fill = this.#fills[column];
      // With a step of 0, every row has the same field.
      const from = fill ? new Batch(fill, Int32Array.of(-1, fill.length), 0, batch.rows, batch.nulls) : batch;
      const first = fill ? 0 : (firsts[column] ?? -1);
      if (first < 0) for (const page of [text, typed]) page?.addNulls(batch.rows);
      else if (typed) encodeTyped(typed, text, from, first);
      else encodeText(text, from, first);
    }
    if (tagged) encodeConstant(part, batch.rows, this.#part);
    else part.addNulls(batch.rows);
  }
}
