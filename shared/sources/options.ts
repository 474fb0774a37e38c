/** How one input is read. Each is guessed when left out. */
export interface ReaderOptions {
  /** `text` gives one column, `line`. */
  readonly format?: 'csv' | 'json' | 'jsonl' | 'parquet' | 'text';
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly encoding?: string;
  /** Spellings of NULL. */
  readonly null?: string | readonly string[];
  /** The input's whole schema: names, or names with types. Matched by name, or by position if there is no header. */
  readonly columns?: readonly string[] | Readonly<Record<string, string>>;
  /** Types for some of the columns. */
  readonly types?: Readonly<Record<string, string>>;
  /** Read every column that has no declared type as text. */
  readonly allText?: boolean;
  readonly badRows?: 'fail' | 'skip';
}
