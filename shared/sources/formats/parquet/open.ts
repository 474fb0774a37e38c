import pMap from 'p-map';
import { messageOf } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part, Scan } from '../../../protocol/source.ts';
import { foldCase } from '../../../sql/names.ts';
import { quoteList, quoteName } from '../../../sql/quote.ts';
import { readWhole, revision } from '../../change.ts';
import { literalPath } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { convert, TYPE_MISMATCH } from '../../schema/convert.ts';
import type { Selection } from '../../selection.ts';
import type { OpenedSplits, SourceContext } from '../../source.ts';
import { folderValues } from '../../tables/hive.ts';
import { badValues, isBad } from '../rows/bad-values.ts';
import { BadRowReport } from '../rows/report.ts';
import { openFiles, REQUESTS_AT_ONCE, unreadable } from './file.ts';
import { type Footer, readFooters } from './footer.ts';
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
  const footers = await readFooters(session, files);
  await checkSchemas(context, reader, footers, selection);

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
    const names = used.flatMap((column) => storedAs(footer, column)?.name ?? []);
    const groups = await readRowGroups(
      session,
      footer,
      names,
      selection.inFiles,
      skipping || !numbered ? [] : scan.filters,
    );
    const own = groups.filter(
      ({ start, pruned }) => !pruned && (!part.range || (start >= part.range.start && start < part.range.end)),
    );
    if (own.length === groups.length || !numbered) addWhole(runs, footer, index);
    else addGroups(runs, footer, index, own);
    requests.push(...footer.file.requests(own.flatMap((group) => group.chunks)));
  }
  if (runs.length === 0) return undefined;
  await pMap(requests, (request) => request(), { concurrency: REQUESTS_AT_ONCE });

  /** The columns whose declared type is not the stored one. They are read strictly, by way of their text. */
  const recast = (run: Run): InputColumn[] => selection.checked.filter((column) => needsText(run, column));
  const raw = (run: Run): string => {
    const [footer] = run.footers;
    const value = (column: InputColumn): string => quoteName((footer && storedAs(footer, column)?.name) ?? '');
    const texts = recast(run).map((column, index) => `CAST(${value(column)} AS VARCHAR) AS v${index}`);
    const values = selection.inFiles.map(
      (column, index) => `${footer && storedAs(footer, column) ? value(column) : 'NULL'} AS stored${index}`,
    );
    return `SELECT ${[`${run.index} + ${run.footers.length > 1 ? 'file_index' : 0} AS file`, `${footer && hides(footer, 'file_row_number') ? 0 : 'file_row_number + 1'} AS line`, 'false AS malformed', ...texts, ...values].join(', ')}
      FROM read_parquet(${quoteList(run.footers.map(({ file }) => literalPath(file.path)))}, hive_partitioning = false)
      ${run.rows ? `WHERE file_row_number >= ${run.rows.from} AND file_row_number < ${run.rows.to}` : ''}`;
  };
  const select = (run: Run): string => {
    const values = selection.inFiles.map((column, index) => {
      const place = recast(run).indexOf(column);
      return `${place < 0 ? `CAST(stored${index} AS ${column.type})` : convert(reader, column, `v${place}`)} AS ${quoteName(column.name)}`;
    });
    const own = parts.slice(run.index, run.index + run.footers.length);
    const constants = folderValues(reader, own, selection.inPaths, `file - ${run.index}`).columns;
    const rows =
      skipping && recast(run).length > 0
        ? `SELECT * FROM (${raw(run)}) WHERE NOT (${isBad(reader, recast(run))}) OFFSET 0`
        : raw(run);
    return `SELECT ${[...values, ...constants].join(', ') || 'NULL AS unused'} FROM (${rows})`;
  };

  const report = new BadRowReport(context, reader, parts);
  const findBadRows = async (): Promise<void> => {
    const origins = parts.map(({ uri }, index) => ({ name: uri, index, skipLines: 0 }));
    for (const run of runs) {
      const rows = await badValues(
        session,
        reader,
        raw(run),
        recast(run),
        { checked: recast(run), failFast: !skipping },
        origins,
      );
      if (rows[0] && !skipping) throw await report.error(rows[0], { skippable: true });
      if (rows[0]) await report.setAside(rows);
    }
  };
  const checkUnchanged = (): Promise<unknown> => Promise.all(files.map((file) => file.checkUnchanged()));

  return {
    sql: unionAll(runs.map(select)),
    files: [...new Set(files.filter(({ inPlace }) => inPlace).flatMap(({ path }) => [path, literalPath(path)]))],
    async diagnose(error: unknown): Promise<void> {
      await checkUnchanged();
      if (messageOf(error).includes(TYPE_MISMATCH)) return findBadRows();
      if (!/^(Invalid( Input)? |IO |INTERNAL )?Error/.test(messageOf(error))) return;
      for (const run of runs.flatMap((each) =>
        each.footers.map((footer, at) => ({ ...each, footers: [footer], index: each.index + at })),
      )) {
        await session.run(`SELECT max(hash(COLUMNS(*))) FROM (${raw(run)})`).catch((cause) => {
          throw run.footers[0] ? unreadable(run.footers[0].file, cause) : cause;
        });
      }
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

function storedAs({ columns }: Footer, { name }: InputColumn): Footer['columns'][number] | undefined {
  return columns.find((column) => foldCase(column.name) === foldCase(name));
}

function needsText({ footers: [footer] }: Run, column: InputColumn): boolean {
  const type = footer && storedAs(footer, column)?.type;
  return type !== undefined && type !== column.type;
}
