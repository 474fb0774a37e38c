import type { Reader } from '../../protocol/reader.ts';
import type { Shape, ValueShape } from '../../protocol/shape.ts';
import { type Reading, readingsFor, TIMESTAMPTZ } from './readings.ts';

export interface Choice {
  /** Undefined for text. */
  readonly reading?: Reading;
  /** The option that would settle it, when another reading fits as well and gives other values. */
  readonly doubt?: 'decimal' | 'dateFormat';
}

/** The reading of a column that has no declared type. */
export function chooseReading(reader: Reader, shape: ValueShape): Choice {
  const json = reader.format === 'json';
  const fits = (name: string): boolean => shape.hits[name] === shape.seen;
  const allowed = ({ name, family }: Reading): boolean => {
    if (!fits(name)) return false;
    if (family === 'number' || family === 'boolean') {
      if (shape.quoted) return false;
      // Without other signs of a decimal comma, 192.168.100.200 and 600 100 200 are not numbers.
      if (name.endsWith(',')) return !fits('integer,') || leansToComma(reader);
    }
    return name !== 'uuid' || json;
  };
  const choice = first(reader, preferred(reader).filter(allowed));
  // As in DuckDB, JSON's instants are plain timestamps, in UTC.
  if (!json || choice.reading?.type !== TIMESTAMPTZ) return choice;
  const { reading } = choice;
  return { reading: { ...reading, type: 'TIMESTAMP', parse: (value) => `CAST(${reading.parse(value)} AS TIMESTAMP)` } };
}

/** How a column with a declared type is spelled: as most of its sampled values are. The rest are bad rows. */
export function chooseSpelling(reader: Reader, shape: Shape, family: 'number' | 'day'): Choice {
  const hits = ({ name }: Reading): number => (shape.kind === 'value' ? (shape.hits[name] ?? 0) : 0);
  const wanted = family === 'number' ? /^double/ : /^timestamp/;
  const readings = preferred(reader).filter(({ name }) => wanted.test(name));
  const most = Math.max(...readings.map(hits));
  const best = readings.filter((reading) => hits(reading) === most);
  const { decimal, dateFormat } = reader.options;
  const stated = best.find(({ name }) => name === `timestamp ${dateFormat}` || name === `double${decimal}`);
  return first(reader, stated ? [stated] : best);
}

/** What the columns that leave no doubt say of decimal marks and of the order of day and month. */
export function habitsOf(reader: Reader): Pick<Reader, 'decimal' | 'dateOrder'> {
  const shapes = reader.fields.flatMap(({ shape }) => (shape.kind === 'value' ? [shape] : []));
  const shows = (name: string, rival: string): boolean =>
    shapes.some(({ hits, seen }) => hits[name] === seen && hits[rival] !== seen);
  const oneOf = <T extends string>(prefix: string, a: T, b: T): T | undefined => {
    const [showsA, showsB] = [shows(prefix + a, prefix + b), shows(prefix + b, prefix + a)];
    return showsA === showsB ? undefined : showsA ? a : b;
  };
  const { decimal, dateFormat } = reader.options;
  // Between commas, a stray "1,5" says nothing about the 1.234 in another column.
  const seen = reader.layout?.dialect.delimiter === ',' ? '.' : oneOf('double', '.', ',');
  return {
    decimal: decimal ?? seen,
    dateOrder: dateFormat === 'dmy' || dateFormat === 'mdy' ? dateFormat : oneOf('timestamp ', 'dmy', 'mdy'),
  };
}

function leansToComma({ decimal, layout }: Reader): boolean {
  return decimal === ',' || (decimal === undefined && layout?.dialect.delimiter === ';');
}

function preferred(reader: Reader): Reading[] {
  const { decimal, dateFormat } = reader.options;
  const ruledOut = ({ name }: Reading): boolean =>
    (decimal !== undefined && name === 'either') ||
    (decimal === '.' && name.endsWith(',')) ||
    (decimal === ',' && name.endsWith('.')) ||
    (decimal === ',' && name === 'double' && reader.format !== 'json') ||
    (dateFormat === 'dmy' && name.endsWith('mdy')) ||
    (dateFormat === 'mdy' && name.endsWith('dmy'));
  const rank = ({ name }: Reading): number => {
    if (name === 'double') return Number(reader.decimal === ',' && reader.format !== 'json');
    if (name === 'either') return 3;
    if (name.endsWith('.')) return 2 * Number(leansToComma(reader));
    return Number(name.endsWith('dmy') && reader.dateOrder === 'mdy');
  };
  return readingsFor(dateFormat)
    .filter((reading) => !ruledOut(reading))
    .sort((a, b) => rank(a) - rank(b));
}

function first(reader: Reader, [reading, ...rivals]: readonly Reading[]): Choice {
  const rivalled = (ending: string, rival: string): boolean =>
    reading?.name.endsWith(ending) === true && rivals.some(({ name }) => name.endsWith(rival));
  if (reader.decimal === undefined && rivalled('.', 'double,') && !rivalled('.', 'integer,')) {
    return { reading, doubt: 'decimal' };
  }
  if (reader.dateOrder === undefined && rivalled('dmy', 'mdy')) return { reading, doubt: 'dateFormat' };
  return { reading };
}
