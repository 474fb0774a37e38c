export interface Column {
  readonly name: string;
  /** As DuckDB's `DESCRIBE` spells it. */
  readonly type: string;
  readonly collation?: string;
}
