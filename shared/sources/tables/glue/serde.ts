/** A Hive table's SerDe says how its files are written. Here it becomes reader options. */
import type { ReaderOptions } from '../../../job/reader-options.ts';
import { decodeEscapes } from '../../parse-options.ts';
import type { StorageDescriptor } from './catalog.ts';

export type Properties = Readonly<Record<string, string | undefined>>;

/** `refuse` is given what the table has that cannot be read. */
export function readerOptions(
  storage: StorageDescriptor,
  ofTable: Properties,
  refuse: (what: string) => never,
): ReaderOptions {
  const { InputFormat: input = '', SerdeInfo: serde } = storage;
  const properties: Properties = { ...storage.Parameters, ...serde?.Parameters, ...ofTable };
  if (/hoodie/i.test(input)) return refuse('the files of a Hudi table');
  if (/Symlink|CloudTrail/.test(input)) return refuse(`the input format ${input}`);
  const library = serde?.SerializationLibrary || properties.classification || '';
  const refuseProperty = (key: string): never => refuse(`the property ${key}=${JSON.stringify(properties[key])}`);

  if (/parquet/i.test(library)) {
    if (properties['parquet.column.index.access']?.toLowerCase() === 'true')
      refuseProperty('parquet.column.index.access');
    return { format: 'parquet' };
  }
  if (/json/i.test(library)) {
    const renames = ([key, value]: [string, unknown]): boolean =>
      key.startsWith('mapping.') && key.toLowerCase() !== `mapping.${value}`.toLowerCase();
    const [mapping] = Object.entries(properties).find(renames) ?? [];
    return mapping === undefined ? { format: 'json' } : refuseProperty(mapping);
  }

  if (Number(properties['skip.footer.line.count'] ?? 0) !== 0) refuseProperty('skip.footer.line.count');
  if (!/^(\r?\n|\\n|10)$/.test(properties['line.delim'] ?? '\n')) refuseProperty('line.delim');
  const nullText = properties['serialization.null.format'];
  const text = {
    header: false,
    skip: Number(properties['skip.header.line.count'] ?? 0),
    encoding: properties['serialization.encoding'],
    null: nullText === undefined || nullText === '\\N' ? undefined : [nullText],
  };
  if (library.endsWith('.RegexSerDe')) {
    const caseless = 'input.regex.case.insensitive';
    if (properties[caseless]?.toLowerCase() === 'true') refuseProperty(caseless);
    return { ...text, format: 'csv', pattern: properties['input.regex'] || refuseProperty('input.regex') };
  }
  if (/OpenCSVSerde$|^csv$/i.test(library)) {
    const { separatorChar = properties.delimiter ?? ',', quoteChar = '"', escapeChar } = properties;
    // OpenCSV takes a doubled quote as well as one after a backslash, so only the files can tell which they use.
    const ownEscape = escapeChar === '\\' || escapeChar === quoteChar ? undefined : escapeChar;
    const marks = { delimiter: separatorChar, quote: quoteChar, escape: ownEscape };
    return { ...text, ...marks, format: 'csv', comment: 'none', trim: false, padRows: true, blankRows: 'keep' };
  }
  if (!/(LazySimple|MultiDelimit)SerDe$/.test(library)) return refuse(library ? `the SerDe ${library}` : 'no SerDe');
  if (properties['serialization.last.column.takes.rest']?.toLowerCase() === 'true')
    refuseProperty('serialization.last.column.takes.rest');
  const delimiter = character(properties['field.delim'] || properties['serialization.format'] || '1');
  // Hive itself misspelled the property until version 3.
  const items = character(properties['collection.delim'] ?? properties['colelction.delim']) ?? '\x02';
  const nestedDelimiters = [items, character(properties['mapkey.delim']) ?? '\x03']
    .map((mark) => (mark === '\\t' ? '\t' : mark))
    .join('');
  return { ...text, format: 'hive', delimiter, nestedDelimiters, escape: character(properties['escape.delim']) };
}

/** Hive reads a number as a character's code, so `1` is Ctrl-A. */
function character(text: string | undefined): string | undefined {
  return text && /^\d{1,3}$/.test(text) ? String.fromCharCode(Number(text)) : text ? decodeEscapes(text) : undefined;
}
