/** Iceberg's partition values and bounds, as text that DuckDB casts. Types are Iceberg's names for them. */
import { isUtf8 } from 'node:buffer';
import { blobText, uuidText } from '../types.ts';

export type AvroValue = boolean | number | bigint | string | Buffer;

const DAY_MS = 86_400_000;

export function valueText(type: string, value: AvroValue): string {
  if (Buffer.isBuffer(value)) {
    if (type.startsWith('decimal'))
      return decimalText(type, BigInt.asIntN(value.length * 8, BigInt(`0x0${value.toString('hex')}`)));
    return type === 'uuid' ? uuidText(value) : blobText(value);
  }
  const isInstant = type === 'date' || type.startsWith('timestamp');
  // A column that was widened from date to timestamp still has days in its older files.
  if (isInstant && typeof value === 'number') return instantText(value * DAY_MS).replace(/T.*/, '');
  if (typeof value !== 'bigint' || !(isInstant || type === 'time')) return String(value);
  const digits = type.endsWith('_ns') ? 9 : 6;
  const unit = 10n ** BigInt(digits);
  const fraction = ((value % unit) + unit) % unit;
  const text = `${instantText(Number((value - fraction) / unit) * 1000)}.${String(fraction).padStart(digits, '0')}`;
  return type === 'time' ? text.replace(/.*T/, '') : text;
}

/** A lower or upper bound, from the binary form of the specification's appendix D. */
export function boundText(type: string, bytes: Buffer | undefined): string | undefined {
  if (!bytes) return undefined;
  if (type === 'string') return isUtf8(bytes) ? bytes.toString() : undefined;
  if (type.startsWith('decimal')) return valueText(type, bytes);
  // The length tells the type that the column had when the file was written.
  const isWide = bytes.length === 8;
  if (!isWide && bytes.length !== 4) return undefined;
  if (type === 'double') return String(isWide ? bytes.readDoubleLE() : bytes.readFloatLE());
  if (!/^(int|long|date|timestamp(tz)?)$/.test(type)) return undefined;
  return valueText(type, isWide ? bytes.readBigInt64LE() : bytes.readInt32LE());
}

/** To the second, in UTC. Past the 275,760 years that JavaScript knows, it is text that casts to nothing. */
export function instantText(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? 'out of range' : date.toISOString().replace(/^\+0*|\.\d+Z$/g, '');
}

function decimalText(type: string, unscaled: bigint): string {
  const scale = Number(/,\s*(\d+)/.exec(type)?.[1] ?? 0);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}
