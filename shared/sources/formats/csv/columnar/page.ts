import { EMPTY, lend } from '../../../bytes/chunks.ts';

export type ColumnType = 'BIGINT' | 'DATE' | 'DOUBLE' | 'TIMESTAMP' | 'TIMESTAMPTZ' | 'VARCHAR';

/** One column of the row group that is being filled. */
export class Page {
  readonly name: string;
  readonly type: ColumnType;
  rows = 0;
  nulls = 0;
  /** The values that are not NULL, plainly encoded, are the first `length` bytes. */
  values = EMPTY;
  length = 0;
  /** Some row group has had a value. */
  used = false;
  /** A bit for each row, set if it is NULL. */
  #nullBits = new Uint8Array(1024);
  #view: DataView = new DataView(new ArrayBuffer(0));

  constructor(name: string, type: ColumnType) {
    this.name = name;
    this.type = type;
  }

  /** Adds rows that have values unless `setNull` says otherwise, and gives the first one's number. */
  addRows(rows: number): number {
    const first = this.rows;
    this.rows += rows;
    if (this.rows > 8 * this.#nullBits.length) {
      const larger = new Uint8Array(this.rows >> 2);
      larger.set(this.#nullBits);
      this.#nullBits = larger;
    }
    return first;
  }

  addNulls(rows: number): void {
    let row = this.addRows(rows);
    for (; row < this.rows && row % 8 > 0; row++) this.setNull(row);
    const whole = (this.rows - row) >> 3;
    this.#nullBits.fill(0xff, row >> 3, (row >> 3) + whole);
    this.nulls += 8 * whole;
    for (row += 8 * whole; row < this.rows; row++) this.setNull(row);
  }

  setNull(row: number): void {
    this.#nullBits[row >> 3] = (this.#nullBits[row >> 3] as number) | (1 << (row & 7));
    this.nulls++;
  }

  isNull(row: number): boolean {
    return ((this.#nullBits[row >> 3] as number) & (1 << (row & 7))) !== 0;
  }

  /** A view of the values that keeps their first `length` bytes, and has room for `more`. */
  reserve(length: number, more: number): DataView {
    if (length + more > this.values.length) {
      const larger = lend(2 * (length + more));
      this.values.copy(larger, 0, 0, length);
      this.values = larger;
      this.#view = new DataView(larger.buffer, larger.byteOffset, larger.length);
    }
    return this.#view;
  }

  /** A bit for each row, set if it has a value. */
  presence(): Uint8Array {
    return this.#nullBits.subarray(0, Math.ceil(this.rows / 8)).map((bits) => ~bits);
  }

  /** Begins the next row group. */
  clear(): void {
    this.used ||= this.nulls < this.rows;
    this.#nullBits.fill(0);
    this.rows = this.nulls = this.length = 0;
  }
}
