/** Thrift's compact protocol, as far as Parquet's headers and footer need it. */

/** A number is an i32 and a bigint an i64. Neither may be negative. A boolean can only be a field of a struct. */
type Value = boolean | number | bigint | string | Struct | readonly Value[];

/** Fields by their ids, which may be at most 15 apart. */
export interface Struct {
  readonly [id: number]: Value | undefined;
}

const [TRUE, FALSE, I32, I64, BINARY, LIST, STRUCT] = [1, 2, 5, 6, 8, 9, 12];

export function varint(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value % 0x80), ...varint(Math.floor(value / 0x80))];
}

export function thrift(struct: Struct): Buffer {
  const bytes: number[] = [];
  write(bytes, struct);
  return Buffer.from(bytes);
}

function typeOf(value: Value): number {
  if (typeof value === 'boolean') return value ? TRUE : FALSE;
  if (typeof value === 'object') return Array.isArray(value) ? LIST : STRUCT;
  return typeof value === 'string' ? BINARY : typeof value === 'bigint' ? I64 : I32;
}

function write(bytes: number[], value: Value): void {
  // A boolean's value is in its field's header.
  if (typeof value === 'boolean') return;
  if (typeof value === 'string') bytes.push(...varint(Buffer.byteLength(value)), ...Buffer.from(value));
  else if (typeof value !== 'object') bytes.push(...varint(2 * Number(value)));
  else if (Array.isArray(value)) {
    const type = typeOf(value[0] ?? {});
    bytes.push(...(value.length < 15 ? [(value.length << 4) | type] : [0xf0 | type, ...varint(value.length)]));
    for (const item of value) write(bytes, item);
  } else {
    let previous = 0;
    for (const [id, field] of Object.entries(value)) {
      if (field === undefined) continue;
      bytes.push(((Number(id) - previous) << 4) | typeOf(field));
      write(bytes, field);
      previous = Number(id);
    }
    bytes.push(0);
  }
}
