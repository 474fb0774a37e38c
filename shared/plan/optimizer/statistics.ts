/** What is known of a scan before it runs: from footers, and from a sample of its rows. No answer rests on it. */

import { KB } from '../../bytes.ts';
import { required } from '../../errors.ts';
import { sumOf } from '../../numbers.ts';
import type { Part, Scan, Source } from '../../protocol/source.ts';
import type { Block } from '../../sources/formats/format.ts';
import { fileFormat } from '../../sources/formats/formats.ts';
import { openSplits } from '../../sources/open.ts';
import type { SourceContext } from '../../sources/source.ts';
import type { Expression } from '../../sql/expression.ts';
import { allOf, cast, columnsIn, ref, sql } from '../../sql/expression.ts';
import { print } from '../../sql/print.ts';
import type { ScanUse } from '../scans.ts';

export interface ScanStatistics {
  readonly rows: number;
  /** The share of the rows that pass the filter on the scan. Undefined without a sample. */
  readonly selectivity?: number;
  /** How many distinct values the join and group keys have, by the plan's column names. */
  readonly distinct: Readonly<Record<string, number>>;
}

const SAMPLED_ROWS = 8192;
const SAMPLED_TEXT_BYTES = 128 * KB;
const GUESSED_BYTES_PER_VALUE = 8;

export function guessStatistics({ columns }: Source, blocks: readonly Pick<Block, 'bytes' | 'rows'>[]): ScanStatistics {
  const rowBytes = Math.max(columns.length, 1) * GUESSED_BYTES_PER_VALUE;
  return { rows: sumOf(blocks, ({ rows, bytes }) => rows ?? bytes / rowBytes), distinct: {} };
}

/** Reads a few thousand rows from one of the scan's blocks. Whatever is wrong with them is left for its tasks to report. */
export async function sampleStatistics(
  context: SourceContext,
  source: Source,
  { relation, scan, keys }: ScanUse,
  blocks: readonly Block[],
  block: Block | undefined = blocks[blocks.length >> 1],
): Promise<ScanStatistics> {
  const guess = guessStatistics(source, blocks);
  const names = keys.map((key) => required(relation.names[key], key));
  const columns = [...new Set([...names, ...scan.filters.flatMap(columnsIn)])];
  if (!block || columns.length === 0) return guess;
  const piece = pieceOf(source, block);
  const sample = await readSample(context, source, piece.part, { columns, filters: [] }, [
    sql`CAST(coalesce(${cast(allOf(scan.filters), 'BOOLEAN')}, false) AS INTEGER)`,
    ...names.map((name) => sql`CAST(hash(${ref({ name })}) >> 12 AS DOUBLE)`),
  ]).catch(() => []);
  const [passes = [], ...values] = sample;
  if (passes.length === 0) return guess;

  const isCounted = block.rows === undefined && passes.length < SAMPLED_ROWS;
  const rows = isCounted
    ? (passes.length * sumOf(blocks, ({ bytes }) => bytes)) / Math.max(piece.bytes, 1)
    : guess.rows;
  const distinct = keys.map((key, index) => [
    key,
    Math.min(countDistinct(values[index] ?? [], rows), widthOf(blocks, index)),
  ]);
  // That no sampled row passes says only that few do.
  const selectivity = Math.max(sumOf(passes, Number), 0.5) / passes.length;
  return { rows, selectivity, distinct: Object.fromEntries(distinct) };
}

/** The start of a block of text. Parquet is read a page at a time anyway, and a compressed file cannot be cut. */
function pieceOf({ reader, whole }: Source, block: Block): Block {
  const { part, bytes } = block;
  const isCuttable = fileFormat(reader).splittable(reader, part.uri) === 'anywhere' && !whole.includes(part.uri);
  if (!isCuttable || bytes <= SAMPLED_TEXT_BYTES) return block;
  const start = part.range?.start ?? 0;
  return { part: { ...part, range: { start, end: start + SAMPLED_TEXT_BYTES } }, bytes: SAMPLED_TEXT_BYTES };
}

async function readSample(
  context: SourceContext,
  { reader }: Source,
  part: Part,
  scan: Scan,
  values: readonly Expression[],
): Promise<number[][]> {
  const opened = await openSplits(context, [{ reader, parts: [part], bytes: 0 }], scan);
  try {
    const query = `SELECT ${values.map(print).join(', ')} FROM (FROM (${opened.sql}) LIMIT ${SAMPLED_ROWS})`;
    return (await context.session.connection.runAndReadAll(query)).getColumns() as number[][];
  } finally {
    await opened.close();
  }
}

/** From consecutive rows of a table of `rows` rows. */
function countDistinct(values: readonly number[], rows: number): number {
  const seen = new Set(values).size;
  const runs = values.filter((value, index) => value !== values[index - 1]).length;
  // Where equal values lie together, the rest of the table holds other ones.
  if (seen > 1 && runs < 1.1 * seen && runs < 0.9 * values.length) return Math.max(seen, (rows * seen) / values.length);
  // Otherwise it is the number of equally likely values from which so many draws would show so many.
  if (seen === values.length) return Math.max(rows, seen);
  let [low, high] = [seen, Math.max(rows, seen)];
  while (high > low * 1.02) {
    const middle = Math.sqrt(low * high);
    if (expectedDistinct(middle, values.length) < seen) low = middle;
    else high = middle;
  }
  return low;
}

export function expectedDistinct(domain: number, draws: number): number {
  return -domain * Math.expm1(-draws / domain);
}

/** A column of whole numbers or dates has no more values than lie between its least and its greatest. */
function widthOf(blocks: readonly Block[], key: number): number {
  let [min, max] = [Infinity, -Infinity];
  for (const { zones } of blocks) {
    const [from = -Infinity, to = Infinity] = zones?.[key] ?? [];
    [min, max] = [Math.min(min, from), Math.max(max, to)];
  }
  return max - min + 1;
}
