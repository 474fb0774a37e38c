/** The options of DuckDB's `read_csv`, `read_json` and `read_parquet`, as Pintail's reader options. */
import { UsageError } from '../../errors.ts';
import type { Json } from '../../sql/quote.ts';
import type { ReaderOptions } from '../reader-options.ts';

export type Format = 'csv' | 'json' | 'parquet';
export type Options = { readonly [Key in keyof ReaderOptions]?: Json };

/** Gives the reader options that mean the same, or else what the value should have been. */
type Translation = (value: Json) => Options | string;

const renamed =
  (key: keyof ReaderOptions): Translation =>
  (value) => ({ [key]: value });

const isFalse = (value: Json | undefined): boolean => /^(false|0)$/i.test(String(value));

function flag(whenTrue: Options | string, whenFalse: Options | string): Translation {
  return (value) => {
    if (/^(true|1)$/i.test(String(value))) return whenTrue;
    return isFalse(value) ? whenFalse : 'must be true or false';
  };
}

const toggle = (key: keyof ReaderOptions): Translation => flag({ [key]: true }, { [key]: false });

/** Pintail tells these from a file's content, so naming one changes nothing. */
function detected(...choices: string[]): Translation {
  return (value) => (choices.includes(String(value).toLowerCase()) ? {} : `must be one of ${choices.join(', ')}`);
}

const struct =
  (key: 'columns' | 'types'): Translation =>
  (value) => {
    const isStruct = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isStruct ? { [key]: value } : "must name its columns, as in {'n': 'INTEGER'}";
  };

/** An input has one `dateFormat`. The usual formats become an order, which serves its dates and its timestamps alike. */
const dateFormat: Translation = (value) => {
  const [, first, , second] = /^%([dm])([./-])%([dm])\2%Y(?: %H:%M(?::%S)?)?$/.exec(String(value)) ?? [];
  return { dateFormat: first === second ? value : `${first}${second}y` };
};

const COMMON: Readonly<Record<string, Translation>> = {
  filename: (value) => (/^(true|false|0|1)$/i.test(String(value)) ? toggle('filename')(value) : { filename: value }),
  hive_partitioning: toggle('hive'),
  union_by_name: flag({}, 'must be true, since files are always matched by column name'),
};

const TEXT: Readonly<Record<string, Translation>> = {
  ...COMMON,
  auto_detect: flag({}, {}),
  columns: struct('columns'),
  compression: detected('auto', 'auto_detect', 'gzip', 'zstd', 'none', 'uncompressed'),
  dateformat: dateFormat,
  ignore_errors: flag({ badRows: 'skip' }, {}),
  // Every row that is read is checked against the schema, whatever the sample.
  sample_size: () => ({}),
  timestampformat: dateFormat,
};

const TRANSLATIONS: Readonly<Record<Format, Readonly<Record<string, Translation>>>> = {
  parquet: COMMON,
  json: { ...TEXT, format: detected('auto', 'array', 'newline_delimited', 'nd', 'unstructured') },
  csv: {
    ...TEXT,
    all_varchar: toggle('allText'),
    comment: renamed('comment'),
    decimal_separator: renamed('decimal'),
    delim: renamed('delimiter'),
    encoding: (value) => ({ encoding: String(value).replace(/^latin-1$/i, 'latin1') }),
    escape: renamed('escape'),
    header: toggle('header'),
    names: (value) => (Array.isArray(value) ? { columns: value } : "must be a list, as in ['a', 'b']"),
    null_padding: toggle('padRows'),
    nullstr: (value) => ({ null: [value].flat() as Json }),
    quote: renamed('quote'),
    skip: renamed('skip'),
    thousands: (value) =>
      value === ',' || value === '.' ? { decimal: value === ',' ? '.' : ',' } : "must be ',' or '.'",
    types: struct('types'),
  },
};

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['sep', 'delim'],
  ['delimiter', 'delim'],
  ['column_names', 'names'],
  ['column_types', 'types'],
  ['dtypes', 'types'],
  ['date_format', 'dateformat'],
  ['timestamp_format', 'timestampformat'],
  ['null', 'nullstr'],
]);

/** `call` is the function's name. The options' names are in lower case. */
export function translateOptions(
  call: string,
  format: Format,
  given: readonly (readonly [name: string, value: Json | undefined])[],
): Options {
  const options: Record<string, Json> = { format };
  for (const [name, value] of given) {
    for (const [key, setting] of Object.entries(translateOption(call, format, name, value))) {
      if (key in options && options[key] !== setting)
        throw new UsageError(
          `${call}: ${name} repeats another option with another value. Both set Pintail's "${key}".`,
        );
      options[key] = setting;
    }
  }
  if (!given.some(([name, value]) => name === 'auto_detect' && isFalse(value))) return options;
  if (!given.some(([name]) => name === 'columns'))
    throw new UsageError(`${call}: auto_detect = false needs columns, as in columns = {'n': 'INTEGER'}.`);
  // What DuckDB assumes when it may not guess.
  return format === 'csv' ? { format, delimiter: ',', header: false, ...options } : options;
}

function translateOption(call: string, format: Format, name: string, value: Json | undefined): Options {
  const known = TRANSLATIONS[format];
  const key = SYNONYMS.get(name) ?? name;
  const translate = Object.hasOwn(known, key) ? known[key] : undefined;
  if (!translate) {
    const names = Object.keys(known).sort().join(', ');
    throw new UsageError(`${call}: the option "${name}" is not supported. These are: ${names}.`);
  }
  const options = value === undefined || value === null ? 'must be a literal or a $parameter' : translate(value);
  if (typeof options === 'string') throw new UsageError(`${call}: ${name} ${options}.`);
  return options;
}
