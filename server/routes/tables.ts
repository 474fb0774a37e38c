import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { Hono } from 'hono';
import { z } from 'zod';
import type { Chart } from '../../shared/job/charts/chart.ts';
import { writeSpreadsheetCsv } from '../../shared/outputs/formats/copy.ts';
import { writeXlsx } from '../../shared/outputs/formats/xlsx.ts';
import type { QuickChart } from '../api.ts';
import { readChart } from '../charts/data.ts';
import { parse, runOf, type Site, tableOf } from '../site.ts';
import { inOrder, readPage } from '../table-page.ts';

const orderSchema = z.object({ sort: z.string().optional(), descending: z.stringbool().default(false) });

const pageSchema = orderSchema.extend({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
});

const downloadSchema = orderSchema.extend({ format: z.enum(['csv', 'xlsx']) });

const chartSchema = z.object({
  kind: z.enum(['bar', 'line', 'scatter']),
  x: z.string(),
  y: z.string().optional(),
  series: z.string().optional(),
}) satisfies z.ZodType<QuickChart>;

const TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

/** Without it, Excel reads UTF-8 as the machine's own code page. */
const BYTE_ORDER_MARK = Buffer.from('\uFEFF');

export function tableRoutes(site: Site): Hono {
  return new Hono()
    .get('/:run/tables/:table', async (context) => {
      const table = tableOf(await runOf(site, context.req.param('run')), context.req.param('table'));
      const request = parse(pageSchema, context.req.query());
      return context.json(await site.tables.use(table, (session, sql) => readPage(session, sql, table, request)));
    })
    .get('/:run/tables/:table/chart', async (context) => {
      const table = tableOf(await runOf(site, context.req.param('run')), context.req.param('table'));
      const chart = chartOf(table.name, parse(chartSchema, context.req.query()));
      return context.json(await site.tables.use(table, (session, sql) => readChart(session, sql, table, chart)));
    })
    .get('/:run/tables/:table/download', async (context) => {
      const table = tableOf(await runOf(site, context.req.param('run')), context.req.param('table'));
      const { format, ...order } = parse(downloadSchema, context.req.query());
      const headers = attachment(`${table.name}.${format}`, TYPES[format]);
      // A HEAD response's body is never read, so its file would stay open.
      if (context.req.method === 'HEAD') return context.body(null, 200, headers);
      const body = await site.tables.use(table, async (session, sql) => {
        const rows = inOrder(sql, table, order);
        if (format === 'xlsx') return takeFile(await writeXlsx(session, rows, table.name));
        return takeFile(await writeSpreadsheetCsv(session, rows), BYTE_ORDER_MARK);
      });
      return context.body(body, 200, headers);
    });
}

/** With no `y`, bars count the rows. */
function chartOf(table: string, { kind, x, y, series }: QuickChart): Chart {
  const base = { table, title: `${y ?? 'Rows'} by ${x}` };
  const measures = y === undefined ? undefined : [y];
  if (kind === 'bar') return { ...base, kind, category: x, measures, aggregate: measures ? undefined : 'count' };
  return kind === 'line' ? { ...base, kind, x, measures, series } : { ...base, kind, x, y: y ?? x, color: series };
}

export function attachment(name: string, type: string): Record<string, string> {
  return { 'content-type': type, 'content-disposition': `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"` };
}

/** An open file can be read after its name is gone, so a slow or broken download leaves nothing behind. */
async function takeFile(path: string, prefix?: Buffer): Promise<ReadableStream> {
  const file = createReadStream(path);
  await once(file, 'ready');
  await rm(path);
  if (prefix) file.unshift(prefix);
  return Readable.toWeb(file) as ReadableStream;
}
