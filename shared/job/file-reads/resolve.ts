import { PintailError } from '../../errors.ts';
import { sameName } from '../../sql/names.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { isS3Uri } from '../../stores/s3/uri.ts';
import { defineJob } from '../define-job.ts';
import type { InputDefinition } from '../job.ts';
import type { Resolved } from '../resolve.ts';
import { fileReadOf } from './file-read.ts';
import { type FileRef, findReads, tryParse, withFiles } from './find.ts';
import type { Params } from './literal.ts';

/**
 * Turns a query that names files into one that reads inputs. Only `s3://` paths are added to the inputs here. A local
 * path must be among them already, since only the client knows its working folder and what the user may read there.
 */
export async function resolveFileReads(session: Session, resolved: Resolved): Promise<Resolved> {
  const { request } = resolved;
  const { files } = await findReads(session, request);
  if (request.sql === undefined || files.length === 0) return resolved;
  const inputs = withFiles(
    request.inputs,
    files.filter(({ paths }) => paths.every(isS3Uri)),
  );
  const names = Object.keys(inputs);
  const given = files.filter((file) => names.some((name) => sameName(name, file.name)));

  let sql = request.sql;
  // From the end, so that the earlier positions stay right.
  for (const file of given.toSorted((a, b) => b.offset - a.offset)) {
    const [start, end] = await extentOf(session, sql, file, request.params);
    const lineBreaks = sql.slice(start, end).replace(/[^\n]/g, '');
    const edited = (table: string): string => `${sql.slice(0, start)}${table}${lineBreaks}${sql.slice(end)}`;
    const aliased = edited(`${quoteName(file.name)} AS ${quoteName(file.alias)}`);
    // `DESCRIBE 'a.csv'` has no place for an alias.
    sql = !file.ref.alias && (await tryParse(session, aliased)) ? aliased : edited(quoteName(file.name));
  }
  const definitions = names.map((name) => [name, given.find((file) => sameName(file.name, name))?.options ?? {}]);
  const job = defineJob({
    name: resolved.job.name,
    inputs: Object.fromEntries(definitions) as Record<string, InputDefinition>,
    tables: { result: sql },
  });
  return { ...resolved, job, request: { ...request, inputs } };
}

/** DuckDB reads these, as in text pasted from a web page, as plain spaces, and counts each as one byte. */
const WIDE_SPACE = /[\u00A0\u2000-\u200F\u202F\u205F\u2060\u3000\uFEFF]/g;

/**
 * The text is edited, and not printed from the tree, so that errors still point into the user's own lines. The parser
 * tells only where a table starts. It ends at the first place up to which the text parses as that same table.
 */
async function extentOf(session: Session, sql: string, file: FileRef, params: Params): Promise<[number, number]> {
  const indexIn = (text: string): number => Buffer.from(text).subarray(0, file.offset).toString().length;
  for (const start of new Set([indexIn(sql), indexIn(sql.replace(WIDE_SPACE, ' '))])) {
    const closers = sql.slice(start).matchAll(file.ref.type === 'BASE_TABLE' ? /['"]|\w\b/g : /\)/g);
    for (const { index } of closers) {
      const end = start + index + 1;
      const query = await tryParse(session, `FROM ${sql.slice(start, end)}`);
      const table = query?.type === 'SELECT_NODE' && query.from_table;
      if (table && fileReadOf(table, params)?.name === file.name) return [start, end];
    }
  }
  throw new PintailError(`Could not tell where ${file.name} stands in the query. Give it with --input NAME=URI.`);
}
