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

function flag(whenTrue: Options | string, whenFalse: Options | string): Translation {
  return (value) => {
    if (/^(true|1)$/i.test(String(value))) return whenTrue;
    return /^(false|0)$/i.test(String(value)) ? whenFalse : 'must be true or false';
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

const COMMON: Readonly<Record<string, Translation>> = {
  filename: (value) => (/^(true|false|0|1)$/i.test(String(value)) ? toggle('filename')(value) : { filename: value }),
  hive_partitioning: toggle('hive'),
  union_by_name: flag({}, 'must be true, since files are always matched by column name'),
};

const TEXT: Readonly<Record<string, Translation>> = {
  ...COMMON,
  auto_detect: flag({}, 'must be true, since what is not given is always detected'),
  columns: struct('columns'),
  compression: detected('auto', 'auto_detect', 'gzip', 'zstd', 'none', 'uncompressed'),
  dateformat: renamed('dateFormat'),
  ignore_errors: flag({ badRows: 'skip' }, {}),
  // Every row that is read is checked against the schema, whatever the sample.
  sample_size: () => ({}),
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
  ['null', 'nullstr'],
]);

/** `call` is the function's name, and `name` the option's, in lower case. */
export function translateOption(call: string, format: Format, name: string, value: Json | undefined): Options {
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
