import type { Reader } from '../../protocol/reader.ts';
import type { Field } from '../../protocol/shape.ts';
import type { Part, Scan, Source } from '../../protocol/source.ts';
import type { InputColumn } from '../schema/columns.ts';
import type { Selection } from '../selection.ts';
import type { OpenedSplits, SourceContext } from '../source.ts';

/** All that the rest of the engine asks of a file format. */
export interface FileFormat {
  /** Infers the schema from a few of the input's objects. */
  sample(context: SourceContext, reader: Reader, objects: readonly Part[]): Promise<Sample>;
  /** Looks through all of the objects for fields that the sample missed. */
  search(context: SourceContext, source: Source, search: Search): Promise<Field[]>;
  /** Whether the object grows by the source's `expansion` when it is read. */
  isCompressed(uri: string): boolean;
  /**
   * Where an object may be cut, going by its name. `anywhere`: rows can be found from any byte on. `blocks`: a range
   * stands for the blocks that start in it, and `blocks()` tells where those are.
   */
  splittable(reader: Reader, uri: string): 'anywhere' | 'blocks' | 'never';
  /** By URI, the blocks that may hold rows of the scan, each with its zone of every one of the `keys`. */
  blocks?(
    context: SourceContext,
    source: Source,
    scan: Scan,
    objects: readonly Part[],
    keys: readonly string[],
  ): Promise<Map<string, Block[]>>;
  /** Makes the parts readable as one query. Undefined if none of their rows can pass the scan's filters. */
  open(
    context: SourceContext,
    reader: Reader,
    parts: readonly Part[],
    selection: Selection,
    scan: Scan,
  ): Promise<OpenedSplits | undefined>;
  /** The file, line and column of a value that an error quoted. */
  findValue?(
    context: SourceContext,
    reader: Reader,
    parts: readonly Part[],
    columns: readonly InputColumn[],
    value: string,
  ): Promise<string | undefined>;
}

export type Sample = Pick<Source, 'reader' | 'whole' | 'encodings' | 'totalsIn' | 'expansion'>;

export interface Search {
  /** Known columns of which more values are wanted. */
  readonly columns: readonly InputColumn[];
  /** Whether new columns are wanted too. */
  readonly discover: boolean;
  /** When to give up, as `Date.now()` counts. */
  readonly deadline: number;
}

/** A part, with its estimated size once decompressed. */
export interface Block {
  readonly part: Part;
  readonly bytes: number;
  readonly rows?: number;
  readonly zones?: readonly (Zone | undefined)[];
}

/** An entry of a zone map: what a block holds of a column, in the numbers of `sql/ordinal.ts`. */
export type Zone = readonly [min: number, max: number, hasNulls: boolean];
