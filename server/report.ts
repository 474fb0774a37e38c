import { createHash } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Runner } from '../client/runner.ts';
import { messageOf, UsageError } from '../shared/errors.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { withTable } from '../shared/runs/results.ts';
import type { ChartData, Report, TablePage } from './api.ts';
import { assetText } from './assets.ts';
import { readChart } from './charts/data.ts';
import { CONTENT_POLICY } from './guard.ts';
import { summarize, viewOf } from './summary.ts';
import { readPage } from './table-page.ts';

/** By default, tables are cut short to keep the file small enough to send. */
const USUAL = { rows: 5000, cells: 50_000 };

export interface ReportOptions {
  /** Shown at the top. */
  readonly note?: string;
  /** How many of each table's rows to include. */
  readonly rows?: number;
}

/** Writes the runs' charts and tables as one page that needs no other file and no network. */
export async function writeHtmlReport(
  runner: Runner,
  records: readonly RunRecord[],
  file: string,
  options: ReportOptions = {},
): Promise<void> {
  const html = await renderReport(runner, records, options);
  const draft = `${file}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(resolve(file)), { recursive: true });
    await writeFile(draft, html);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    const cause = (error as NodeJS.ErrnoException).code === 'EISDIR' ? 'it is a folder.' : messageOf(error);
    throw new UsageError(`The report cannot be written to ${file}: ${cause}`);
  }
}

export async function renderReport(
  runner: Runner,
  records: readonly RunRecord[],
  { note, rows }: ReportOptions = {},
): Promise<string> {
  const runs: Report['runs'][number][] = [];
  for (const record of records) runs.push(await readRunForReport(runner, record, rows));
  const title = (runs.length === 1 && runs[0]?.summary.job) || `${runs.length} runs`;
  const draws = runs.some(({ summary }) => summary.charts > 0);
  const scripts = await Promise.all([...(draws ? ['plotly.js'] : []), 'report.js'].map(inlineScript));
  const hashes = scripts.map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  const report: Report = { title, note: note ?? null, runs };
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}; script-src ${hashes.join(' ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pintail report</title>
<style>${await assetText('report.css')}</style>
</head>
<body>
<noscript>This report draws its charts and tables with JavaScript. Open it in a browser.</noscript>
<div id="root"></div>
<script type="application/json" id="report">${JSON.stringify(report).replaceAll('<', '\\u003c')}</script>
${scripts.map((script) => `<script>${script}</script>`).join('\n')}
</body>
</html>
`;
}

async function readRunForReport(runner: Runner, record: RunRecord, rows?: number): Promise<Report['runs'][number]> {
  const run = await viewOf(runner, record);
  if (run.status === 'running') throw new UsageError(`Run ${run.id} is still running. Report it when it has ended.`);
  const tables: TablePage[] = [];
  const charts: ChartData[] = [];
  for (const table of run.tables.filter((each) => each.rows !== null)) {
    await withTable(runner.runtime, table, async (session, sql) => {
      const limit = rows ?? Math.min(USUAL.rows, Math.ceil(USUAL.cells / table.columns.length));
      tables.push(await readPage(session, sql, table, { offset: 0, limit }));
      for (const [index, chart] of run.charts.entries()) {
        if (chart.table === table.name) charts[index] = await readChart(session, sql, table, chart);
      }
    });
  }
  const { clusterings, error } = run;
  return {
    summary: summarize(run),
    error: error?.message ?? null,
    clusterings,
    charts: charts.filter(Boolean),
    tables,
  };
}

/** HTML would end the script, or change how it is read, at either of these. It also rewrites line ends before hashing. */
async function inlineScript(name: string): Promise<string> {
  return (await assetText(name)).replace(/<(?=\/script|!--)/gi, '\\x3c').replace(/\r\n?/g, '\n');
}
