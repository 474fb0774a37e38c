/**
 * What has been seen of a column's values. Shapes merge in any order to the same result, and a type follows from a
 * shape alone, so it does not matter which task saw which rows.
 */
export type Shape =
  | { readonly kind: 'unknown' }
  | ValueShape
  | { readonly kind: 'list'; readonly item: Shape }
  | { readonly kind: 'struct'; readonly fields: readonly Field[] }
  | { readonly kind: 'map'; readonly item: Shape }
  /** Parquet, and declarations, state their types. */
  | { readonly kind: 'typed'; readonly type: string };

export interface ValueShape {
  readonly kind: 'value';
  readonly seen: number;
  /** How many of the values each type candidate accepts, where that is any. */
  readonly hits: Readonly<Record<string, number>>;
  /** Some value was a JSON string, and so is no number whatever it looks like. */
  readonly quoted: boolean;
  /** The currency signs that its amounts have, sorted. With more than one, they are no numbers to add up. */
  readonly currencies?: string;
  /** For messages: a value that is not a plain number. */
  readonly example?: string;
}

export interface Field {
  /** Exactly as the file spells it. */
  readonly key: string;
  readonly shape: Shape;
  /** One JSON record holds this key in two cases, so they are different columns. */
  readonly caseSensitive?: boolean;
}
