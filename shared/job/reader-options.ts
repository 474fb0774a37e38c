/** How one input is read. Each is guessed when left out. */
export interface ReaderOptions {
  /** `text` gives one column, `line`. `hive` is text as Hive and Athena read it, with Ctrl-A between fields. */
  readonly format?: 'csv' | 'json' | 'jsonl' | 'parquet' | 'text' | 'hive';
  readonly delimiter?: string;
  /** A regular expression that each line matches whole. Its groups are the fields. */
  readonly pattern?: string;
  /** In Hive's text: the character between the items of a list, map or struct, then that between a key and its value. */
  readonly nestedDelimiters?: string;
  readonly header?: boolean;
  readonly encoding?: string;
  /** Spellings of NULL. */
  readonly null?: string | readonly string[];
  /** The input's whole schema: names, or names with types. Matched by name, or by position if there is no header. */
  readonly columns?: readonly string[] | Readonly<Record<string, string>>;
  /** In a CSV header as wide as `columns`, a name that matches none of them stands for the column at its place. */
  readonly looseHeader?: boolean;
  /** Types for some of the columns. */
  readonly types?: Readonly<Record<string, string>>;
  /** Read every column that has no declared type as text. */
  readonly allText?: boolean;
  readonly badRows?: 'fail' | 'skip';
  /** One character, or `none`. */
  readonly quote?: string;
  /** The quote itself, which is then doubled, or a character that escapes quotes, delimiters and line breaks. */
  readonly escape?: string;
  /** How many lines stand above the header, or above the first row if there is none. */
  readonly skip?: number;
  /** Lines that start with this character are left out, wherever they are. */
  readonly comment?: string;
  /** False keeps the spaces around unquoted values. */
  readonly trim?: boolean;
  /** `keep` reads a row of nothing but delimiters as a row of NULLs. */
  readonly blankRows?: 'skip' | 'keep';
  /** What a row that equals the header is: one more header, as in files joined with `cat`, or data to `keep`. */
  readonly repeatedHeaders?: 'skip' | 'keep';
  /** Fill rows that end early with NULLs. */
  readonly padRows?: boolean;
  readonly decimal?: '.' | ',';
  /** `dmy`, `mdy`, or a `strptime` format such as `%Y%m%d`. */
  readonly dateFormat?: string;
  /** Adds a column with each row's URI: `filename`, or the name given. */
  readonly filename?: boolean | string;
  /** Read only the files, or the members of zip archives, that this name or glob matches. */
  readonly file?: string;
  /** False takes no columns from `key=value` folders. */
  readonly hive?: boolean;
  /** An earlier version of a Delta Lake table, or a snapshot id, branch or tag of an Iceberg table. Give a long id as text. */
  readonly version?: number | string;
  /** Read a public bucket without credentials. */
  readonly unsigned?: boolean;
}
