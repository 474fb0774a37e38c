import { MB } from '../../../bytes.ts';
import type { Content } from '../../bytes/content.ts';
import type { Feed } from '../../bytes/feed.ts';
import { MAX_OBJECTS, MAX_ROW_BYTES } from '../../limits.ts';
import { quotePaths } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';

/** Where a file's rows lie, so that a line within them can be turned into a line of the file. */
export interface Origin {
  readonly name: string;
  /** The part's place in the list that was opened. */
  readonly index: number;
  /** The lines above the file's first row. */
  readonly skipLines: number;
  /** For a piece from further on in the file: the byte at which it begins. */
  readonly offset?: number;
}

/** A row that cannot be read. */
export interface BadRow {
  readonly origin: Origin;
  /** Counted from the origin. Right only in a tagged stream. */
  readonly line: number;
  readonly problem: string;
  /** The way out, other than setting the row aside. */
  readonly advice?: string;
  readonly column?: string;
  readonly value?: string;
  readonly row: string;
}

/** Nothing after this row can be read either, so it cannot be set aside. */
export class FatalRow extends Error {
  readonly bad: BadRow;

  constructor(bad: BadRow) {
    super(bad.problem);
    this.bad = bad;
  }
}

/** The fast path met something that it does not handle. `inspect` reads the split again to find out what. */
export class NeedsInspection extends Error {}

export interface StreamPlan {
  readonly columns: readonly InputColumn[];
  /** Each row says which file and line it is from. This takes longer. */
  readonly tagged: boolean;
  /** A column that the input is not known to have must not go unnoticed. */
  readonly wide: boolean;
  /** An inspection finds for itself what is unexpected, so the stream need not stop for it. */
  readonly inspecting?: boolean;
  badRow(bad: BadRow): void;
}

/** Joins the files of a split into one stream in a form that DuckDB reads strictly. */
export interface RowStream {
  /** One entry for each file written. A row's `file` is a place in this list. */
  readonly origins: readonly Origin[];
  /** The generator's result is the number of lines read, if the stream is tagged. */
  write(content: Content): AsyncGenerator<Buffer, number>;
  /** Completes the stream. What is written afterwards is a new one. */
  end(): Buffer;
  /** The query may give `malformed` rows. Otherwise it fails on them. */
  readonly lenient: boolean;
  /**
   * A query for the stream: the raw text of the columns as `v0`, `v1`, ..., and `malformed`. If tagged, it also has
   * `part`, `file`, `line` and, for JSON, `record`. Once the stream is all `written`, DuckDB's buffers can be sized to fit it.
   */
  sql(feed: Pick<Feed, 'paths' | 'written'>): string;
  /**
   * If the stream has parsed a column itself: the query's column with those values, for which the raw text is NULL,
   * and whether they are all of its values.
   */
  parsed?(index: number): { readonly column: string; readonly complete: boolean } | undefined;
}

/** Registers a file, and gives the one number that tells both it and its part. A zip is one part and many files. */
export function tagOf(origins: Origin[], origin: Origin): number {
  return (origins.push(origin) - 1) * MAX_OBJECTS + origin.index;
}

export const TAG_COLUMNS = `tag % ${MAX_OBJECTS} AS part, tag // ${MAX_OBJECTS} AS file, line`;

export function tooLong(origin: Origin, line: number, advice?: string): FatalRow {
  return new FatalRow({
    origin,
    line,
    problem: `the row is longer than ${MAX_ROW_BYTES / MB} MB, which is the limit`,
    advice,
    row: '',
  });
}

/** DuckDB's reader with nothing left for it to guess. With `parallel = false` it would keep all that it has read. */
export function readStrictly(
  paths: readonly string[],
  names: readonly string[],
  tagged: boolean,
  settings: string,
  longestRow = MAX_ROW_BYTES,
): string {
  const columns = [
    ...(tagged ? ["tag: 'BIGINT'", "line: 'BIGINT'"] : []),
    ...names.map((name) => `${name}: 'VARCHAR'`),
  ];
  // Quoting and tags make a row longer.
  const longest = longestRow + MB;
  return `read_csv(${quotePaths(paths)}, columns = {${columns.join(', ')}}, ${settings}, new_line = '\\n', header = false,
    auto_detect = false, compression = 'none', hive_partitioning = false,
    max_line_size = ${longest}, buffer_size = ${longest})`;
}
