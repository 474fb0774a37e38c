/**
 * A minimal Parquet writer: flat, optional columns, plainly encoded, one page each in a row group.
 * Libraries for this take arrays of JavaScript values, and making those costs more than parsing the CSV does.
 * The numbers are the field ids and enums of parquet.thrift.
 */
import type { ColumnType, Page } from './page.ts';
import { type Struct, thrift, varint } from './thrift.ts';

const MAGIC = Buffer.from('PAR1');

interface ParquetType {
  readonly physical: number;
  readonly converted?: number;
  readonly logical?: Struct;
}

const microseconds = (isAdjustedToUtc: boolean): Struct => ({ 8: { 1: isAdjustedToUtc, 2: { 2: {} } } });
const TYPES: Readonly<Record<ColumnType, ParquetType>> = {
  DATE: { physical: 1, converted: 6 },
  BIGINT: { physical: 2 },
  DOUBLE: { physical: 5 },
  TIMESTAMP: { physical: 2, logical: microseconds(false) },
  TIMESTAMPTZ: { physical: 2, logical: microseconds(true) },
  VARCHAR: { physical: 6, converted: 0 },
};
const [OPTIONAL, DATA_PAGE, UNCOMPRESSED, PLAIN, RLE] = [1, 0, 0, 0, 3];

/** The buffers that it returns share the pages' memory, so they must be used before more rows are added. */
export class ParquetWriter {
  readonly pages: readonly Page[];
  readonly #groups: Struct[] = [];
  readonly #pieces: Buffer[] = [];
  #written = 0;
  #writtenRows = 0;

  constructor(pages: readonly Page[]) {
    this.pages = pages;
    this.#put(MAGIC);
  }

  /** Ends the row group. */
  flush(): Buffer[] {
    this.#endGroup();
    return this.#pieces.splice(0);
  }

  /** Ends the file. */
  end(): Buffer[] {
    this.#endGroup();
    const columns = this.pages.map(({ name, type }): Struct => {
      const { physical, converted, logical } = TYPES[type];
      return { 1: physical, 3: OPTIONAL, 4: name, 6: converted, 10: logical };
    });
    const schema = [{ 4: 'rows', 5: columns.length }, ...columns];
    const footer = thrift({ 1: 1, 2: schema, 3: BigInt(this.#writtenRows), 4: this.#groups });
    this.#put(footer, uint32(footer.length), MAGIC);
    return this.#pieces.splice(0);
  }

  #endGroup(): void {
    const rows = this.pages[0]?.rows ?? 0;
    if (rows === 0) return;
    const start = this.#written;
    const chunks = this.pages.map((page) => this.#putPage(page));
    this.#groups.push({ 1: chunks, 2: BigInt(this.#written - start), 3: BigInt(rows) });
    this.#writtenRows += rows;
  }

  #putPage(page: Page): Struct {
    const { name, type, rows, length } = page;
    const start = BigInt(this.#written);
    const levels = definitionLevels(page);
    const size = 4 + levels.length + length;
    const header = thrift({ 1: DATA_PAGE, 2: size, 3: size, 5: { 1: rows, 2: PLAIN, 3: RLE, 4: RLE } });
    this.#put(Buffer.concat([header, uint32(levels.length), levels]), page.values.subarray(0, length));
    page.clear();
    const bytes = BigInt(header.length + size);
    const { physical } = TYPES[type];
    return {
      2: start,
      3: { 1: physical, 2: [PLAIN, RLE], 3: [name], 4: UNCOMPRESSED, 5: BigInt(rows), 6: bytes, 7: bytes, 9: start },
    };
  }

  #put(...pieces: readonly Buffer[]): void {
    for (const piece of pieces) {
      this.#pieces.push(piece);
      this.#written += piece.length;
    }
  }
}

/** Run-length encoded if all rows or none are NULL, and otherwise bit-packed. */
function definitionLevels(page: Page): Buffer {
  const { rows, nulls } = page;
  if (nulls === 0 || nulls === rows) return Buffer.from([...varint(rows * 2), Number(nulls === 0)]);
  const bits = page.presence();
  return Buffer.concat([Buffer.from(varint(bits.length * 2 + 1)), bits]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
