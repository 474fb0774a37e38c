/**
 * The least of Parquet that DuckDB needs: flat, optional columns, plainly encoded, one page each in a row group.
 * Libraries for this take arrays of JavaScript values, and making those costs more than parsing the CSV does.
 * The numbers are the field ids and enums of parquet.thrift.
 */
import { ByteSink } from '../../../bytes/chunks.ts';
import { type Struct, thrift, varint } from './thrift.ts';

export type ColumnType = 'BIGINT' | 'DATE' | 'DOUBLE' | 'VARCHAR';

const MAGIC = Buffer.from('PAR1');
const TYPES: Readonly<Record<ColumnType, { readonly physical: number; readonly converted?: number }>> = {
  DATE: { physical: 1, converted: 6 },
  BIGINT: { physical: 2 },
  DOUBLE: { physical: 5 },
  VARCHAR: { physical: 6, converted: 0 },
};
const [OPTIONAL, DATA_PAGE, UNCOMPRESSED, PLAIN, RLE] = [1, 0, 0, 0, 3];

/** One column of the row group that is being filled. */
export class Page {
  readonly name: string;
  readonly type: ColumnType;
  /** The values that are not NULL, plainly encoded. */
  readonly values = new ByteSink();
  /** How many those are. */
  count = 0;
  /** A bit for each row, set if it has a value. */
  present = new Uint8Array(1024);
  /** Some row group has had a value. */
  used = false;

  constructor(name: string, type: ColumnType) {
    this.name = name;
    this.type = type;
  }

  /** Makes room for `rows` in all and for `bytes` more, and gives a view of the values. */
  reserve(rows: number, bytes: number): DataView {
    if (rows > 8 * this.present.length) {
      const larger = new Uint8Array(rows >> 2);
      larger.set(this.present);
      this.present = larger;
    }
    const { buffer, byteOffset, length } = this.values.reserve(bytes);
    return new DataView(buffer, byteOffset, length);
  }
}

export class ParquetWriter {
  readonly pages: readonly Page[];
  /** In the row group that is being filled. */
  rows = 0;
  readonly #sink = new ByteSink();
  readonly #groups: Struct[] = [];
  #written = 0;
  #writtenRows = 0;

  constructor(pages: readonly Page[]) {
    this.pages = pages;
    this.#put(MAGIC);
  }

  /** Ends the row group, and lends its bytes. */
  flush(): Buffer {
    this.#endGroup();
    return this.#sink.take();
  }

  /** Lends the rest of the file. */
  end(): Buffer {
    this.#endGroup();
    const columns = this.pages.map(
      ({ name, type }): Struct => ({ 1: TYPES[type].physical, 3: OPTIONAL, 4: name, 6: TYPES[type].converted }),
    );
    const schema = [{ 4: 'rows', 5: columns.length }, ...columns];
    const footer = thrift({ 1: 1, 2: schema, 3: BigInt(this.#writtenRows), 4: this.#groups });
    this.#put(footer, uint32(footer.length), MAGIC);
    return this.#sink.take();
  }

  #endGroup(): void {
    if (this.rows === 0) return;
    const start = this.#written;
    const chunks = this.pages.map((page) => this.#putPage(page));
    this.#groups.push({ 1: chunks, 2: BigInt(this.#written - start), 3: BigInt(this.rows) });
    this.#writtenRows += this.rows;
    this.rows = 0;
  }

  #putPage(page: Page): Struct {
    const { rows } = this;
    const start = BigInt(this.#written);
    const levels = definitionLevels(page, rows);
    const size = 4 + levels.length + page.values.length;
    const header = thrift({ 1: DATA_PAGE, 2: size, 3: size, 5: { 1: rows, 2: PLAIN, 3: RLE, 4: RLE } });
    this.#put(header, uint32(levels.length), levels, page.values.take());
    page.used ||= page.count > 0;
    page.present.fill(0);
    page.count = 0;
    const bytes = BigInt(header.length + size);
    const { physical } = TYPES[page.type];
    return {
      2: start,
      3: {
        1: physical,
        2: [PLAIN, RLE],
        3: [page.name],
        4: UNCOMPRESSED,
        5: BigInt(rows),
        6: bytes,
        7: bytes,
        9: start,
      },
    };
  }

  #put(...parts: readonly Buffer[]): void {
    for (const part of parts) {
      this.#sink.append(part, 0, part.length);
      this.#written += part.length;
    }
  }
}

/** One run if all rows are alike, and otherwise their bits. */
function definitionLevels({ count, present }: Page, rows: number): Buffer {
  if (count === 0 || count === rows) return Buffer.from([...varint(rows * 2), Number(count > 0)]);
  const bytes = Math.ceil(rows / 8);
  return Buffer.concat([Buffer.from(varint(bytes * 2 + 1)), present.subarray(0, bytes)]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
