import { rm } from 'node:fs/promises';
import type { Reader } from '../../../protocol/reader.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Part } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import { foldCase } from '../../../sql/names.ts';
import type { Session } from '../../../sql/session.ts';
import { quotePath } from '../../paths.ts';
import { membersOf } from '../../schema/shape.ts';
import type { SourceContext } from '../../source.ts';
import { openFiles, type ParquetFile, unreadable } from './file.ts';

export interface Footer {
  readonly file: ParquetFile;
  readonly columns: readonly Column[];
}

const FILES_AT_ONCE = 64;

export async function readFooters(session: Session, files: readonly ParquetFile[]): Promise<Footer[]> {
  const footers: Footer[] = [];
  for (const file of files) {
    const columns = await session
      .describe(`FROM read_parquet(${quotePath(file.path)}, hive_partitioning = false)`)
      .catch((error) => {
        throw unreadable(file, error);
      });
    footers.push({ file, columns });
  }
  return footers;
}

/** For the coordinator, which needs many footers and keeps none. */
export async function* eachFooter(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
): AsyncIterable<Footer> {
  for (let at = 0; at < parts.length; at += FILES_AT_ONCE) {
    const files = await openFiles(context, reader, parts.slice(at, at + FILES_AT_ONCE));
    try {
      yield* await readFooters(context.session, files);
    } finally {
      await Promise.all(files.filter(({ inPlace }) => !inPlace).map(({ path }) => rm(path)));
    }
  }
}

/** The fields that are new to `known`, or wider than there, with the types that DuckDB's `union_by_name` gives. */
export async function widerFields(
  session: Session,
  known: readonly Field[],
  columns: Iterable<Column>,
): Promise<Field[]> {
  const types = new Map(
    membersOf(known).map(({ name, keys, shape }) => [
      foldCase(name),
      { key: keys[0] ?? name, type: shape.kind === 'typed' ? shape.type : undefined },
    ]),
  );
  const changes = new Map<string, Field>();
  const tried = new Set<string>();
  for (const { name, type } of columns) {
    if (tried.has(`${name} ${type}`)) continue;
    tried.add(`${name} ${type}`);
    const { key, type: before } = types.get(foldCase(name)) ?? { key: name };
    const after = before === undefined || before === type ? type : await unite(session, before, type);
    if (after === before) continue;
    types.set(foldCase(name), { key, type: after });
    changes.set(key, { key, shape: { kind: 'typed', type: after } });
  }
  return [...changes.values()];
}

async function unite(session: Session, a: string, b: string): Promise<string> {
  const select = (type: string): string => `SELECT CAST(NULL AS ${type}) AS value`;
  const [column] = await session.describe(`${select(a)} UNION ALL BY NAME ${select(b)}`).catch(() => []);
  // DuckDB would round every integer past 2^24 to fit a FLOAT.
  if (column?.type === 'FLOAT') return 'DOUBLE';
  return column?.type ?? 'VARCHAR';
}
