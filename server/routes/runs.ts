import { Hono } from 'hono';
import { UsageError } from '../../shared/errors.ts';
import { readChart } from '../charts/data.ts';
import { earlierRequest } from '../earlier-request.ts';
import { renderReport } from '../report.ts';
import { notFound, runOf, type Site, tableOf } from '../site.ts';
import { createRunLister, viewOf } from '../summary.ts';
import { attachment } from './tables.ts';

export function runRoutes(site: Site): Hono {
  const { runner } = site;
  const list = createRunLister(runner);
  return new Hono()
    .get('/', async (context) => context.json(await list()))
    .get('/:run', async (context) => context.json(await viewOf(runner, await runOf(site, context.req.param('run')))))
    .get('/:run/charts/:index{\\d+}', async (context) => {
      const run = await runOf(site, context.req.param('run'));
      const chart = run.charts[Number(context.req.param('index'))] ?? notFound(`Run ${run.id} has no such chart.`);
      const table = tableOf(run, chart.table);
      return context.json(await site.tables.use(table, (session, sql) => readChart(session, sql, table, chart)));
    })
    .get('/:run/request', async (context) => {
      const { id } = await runOf(site, context.req.param('run'));
      return context.json(await earlierRequest(runner.runtime, id));
    })
    .get('/:run/report', async (context) => {
      const run = await runOf(site, context.req.param('run'));
      const headers = attachment(`pintail-${run.id}.html`, 'text/html; charset=utf-8');
      return context.body(await renderReport(runner, [run]), 200, headers);
    })
    .post('/:run/cancel', async (context) => {
      const { id, status } = await runOf(site, context.req.param('run'));
      if (status !== 'running') throw new UsageError(`Run ${id} has already ended.`);
      await runner.cancel(id);
      return context.json({ id });
    })
    .post('/:run/resume', async (context) => {
      const { id, status } = await viewOf(runner, await runOf(site, context.req.param('run')));
      if (status === 'running' || status === 'succeeded') throw new UsageError(`Run ${id} has nothing to resume.`);
      return context.json({ id: await site.start({ resume: id }) });
    });
}
