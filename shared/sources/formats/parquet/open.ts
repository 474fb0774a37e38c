import pMap from 'p-map';
import { messageOf } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part, Scan } from '../../../protocol/source.ts';
import { foldCase } from '../../../sql/names.ts';
import { readWhole, revision } from '../../change.ts';
import { literalPath } from '../../paths.ts';
import { TYPE_MISMATCH } from '../../schema/convert.ts';
import type { Selection } from '../../selection.ts';
import type { OpenedSplits, SourceContext } from '../../source.ts';
import { badValues } from '../rows/bad-values.ts';
import { BadRowReport } from '../rows/report.ts';
import { findDamagedFile, findUnfitValue } from './diagnose.ts';
import { openFiles, REQUESTS_AT_ONCE } from './file.ts';
import { type Footer, fileColumn, readFooters } from './footer.ts';
import { rawRows, recastColumns, typedRows } from './query.ts';
import { readRowGroups } from './row-groups.ts';
import { addGroups, addWhole, hides, type Run, unionAll } from './runs.ts';
import { widerFields } from './schema.ts';

export async function openParquet(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
  selection: Selection,
  scan: Scan,
): Promise<OpenedSplits | undefined> {
  const { session } = context;
  const files = await openFiles(context, reader, parts);
  let footers = await readFooters(session, reader, files);
  if (!reader.table) await checkSchemas(context, reader, footers, selection);
  if (parts.some(({ deletes }) => deletes))
    footers = await (await import('./deletes.ts')).withDeletes(context, reader, footers);

  const skipping = reader.options.badRows === 'skip';
  const used = [...selection.checked, ...selection.inFiles.filter((column) => !selection.checked.includes(column))];
  const runs: Run[] = [];
  const requests: (() => Promise<void>)[] = [];
  for (const [index, footer] of footers.entries()) {
    const { part, inPlace } = footer.file;
    const numbered = !hides(footer, 'file_row_number');
    if (part.range && !numbered) throw readWhole(reader, part.uri, 'it has a column called file_row_number');
    // In place, DuckDB skips columns and row groups by itself.
    if (inPlace && !part.range) {
      addWhole(runs, footer, index);
      continue;
    }
    const names = [
      ...used.flatMap((column) => fileColumn(footer, column)?.storedName ?? []),
      ...(footer.live?.storedNames ?? []),
    ];
    const filters = skipping || !numbered ? [] : scan.filters;
    const question = { fetched: names, columns: selection.inFiles, filters, withChunks: !inPlace };
    const [groups = []] = await readRowGroups(session, [footer], question);
    const own = groups.filter(
      ({ start, pruned }) => !pruned && (!part.range || (start >= part.range.start && start < part.range.end)),
    );
    if (own.length === groups.length || !numbered) addWhole(runs, footer, index);
    else addGroups(runs, footer, index, own);
    requests.push(...footer.file.requests(own.flatMap((group) => group.chunks)));
  }
  if (runs.length === 0) return undefined;
  await pMap(requests, (request) => request(), { concurrency: REQUESTS_AT_ONCE });

  const report = new BadRowReport(context, reader, parts);
  const findBadRows = async (): Promise<void> => {
    const origins = parts.map(({ uri }, index) => ({ name: uri, index, skipLines: 0 }));
    for (const run of runs) {
      const checked = recastColumns(run, selection);
      const rows = await badValues(
        session,
        reader,
        rawRows(run, selection),
        checked,
        { checked, failFast: !skipping },
        origins,
      );
      if (rows[0] && !skipping) throw await report.error(rows[0], { skippable: true });
      if (rows[0]) await report.setAside(rows);
    }
  };
  const checkUnchanged = (): Promise<unknown> => Promise.all(files.map((file) => file.checkUnchanged()));

  const estimatedRows = (scan.estimatedRows ?? 0) / runs.length;
  return {
    sql: unionAll(runs.map((run) => typedRows(reader, { ...run, estimatedRows }, selection))),
    files: [...new Set(files.filter(({ inPlace }) => inPlace).flatMap(({ path }) => [path, literalPath(path)]))],
    async diagnose(error: unknown): Promise<void> {
      await checkUnchanged();
      if (messageOf(error).includes(TYPE_MISMATCH)) {
        await findBadRows();
        await findUnfitValue(session, reader, runs, selection);
      } else if (/^(Invalid( Input)? |IO |INTERNAL )?Error/.test(messageOf(error)))
        await findDamagedFile(session, runs, selection);
    },
    async finish(): ReturnType<OpenedSplits['finish']> {
      await checkUnchanged();
      if (skipping) await findBadRows();
      return report.count > 0 ? { badRows: report.count, badRowsFile: report.file } : { badRows: 0 };
    },
    close: async () => {},
  };
}

async function checkSchemas(
  { session }: SourceContext,
  reader: Reader,
  footers: readonly Footer[],
  { inFiles, wide }: Selection,
): Promise<void> {
  const open = new Set(inFiles.filter(({ declared }) => !declared).map(({ name }) => foldCase(name)));
  const known = new Set(reader.fields.map(({ key }) => foldCase(key)));
  const columns = footers
    .flatMap((footer) => footer.columns)
    .filter(({ name }) => open.has(foldCase(name)) || (wide && !known.has(foldCase(name))));
  const fields = await widerFields(session, reader.fields, columns);
  if (fields.length === 0) return;
  const names = fields.map(({ key }) => `"${key}"`).join(', ');
  throw revision(
    reader,
    { kind: 'fields', fields, cut: [] },
    `Beyond the sample of input "${reader.input}", a file differs in ${names}.`,
  );
}
