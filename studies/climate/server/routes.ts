import { Hono } from 'hono';
import { failureOf } from '../../../client/run-error.ts';
import { notFound, parse, runOf, type Site, tableOf } from '../../../server/site.ts';
import { required, UsageError } from '../../../shared/errors.ts';
import type { RunRecord, TableRecord } from '../../../shared/protocol/record.ts';
import { listRuns } from '../../../shared/runs/read.ts';
import { quoteName } from '../../../shared/sql/quote.ts';
import type { Dataset, Progress } from '../api.ts';
import { ANSWER_TABLES, questionSchema, requestFor } from './questions.ts';
import { ReusedRuns } from './reused-runs.ts';

/** A century of hours, and far more stations than NOAA has. */
const MAX_ROWS = 1_000_000;

export function climateRoutes(site: Site): Hono {
  const runs = new ReusedRuns(site);
  return new Hono()
    .get('/datasets', async (context) => context.json((await listRuns(site.runner.runtime)).flatMap(datasetOf)))
    .post('/datasets/:run', async (context) => {
      const question = parse(questionSchema, await context.req.json().catch(() => undefined));
      const clean = await runOf(site, context.req.param('run'));
      if (datasetOf(clean).length === 0) throw new UsageError(`Run ${clean.id} has no hours cleaned by qclcd-clean.`);
      return context.json(await progressOf(site, await runs.runFor(requestFor(clean, question))));
    })
    .get('/progress/:run', async (context) => context.json(await progressOf(site, context.req.param('run'))))
    .get('/answers/:run', async (context) => {
      const run = await runOf(site, context.req.param('run'));
      const table = tableOf(run, ANSWER_TABLES[run.job] ?? notFound(`The explorer does not read ${run.job}.`));
      return context.body(await answerOf(site, table), 200, { 'content-type': 'application/json' });
    });
}

function datasetOf({ id, job, status, startedAt, tables, inputs }: RunRecord): Dataset[] {
  const hours = tables.find(({ name }) => name === 'hourly')?.rows;
  if (job !== 'qclcd-clean' || status !== 'succeeded' || !hours) return [];
  return [{ run: id, startedAt, hours, uris: inputs.find(({ name }) => name === 'hourly')?.uris ?? [] }];
}

async function progressOf(site: Site, id: string): Promise<Progress> {
  // In this order, a run that ends between the two looks is not taken for one that died.
  const isAlive = (await site.runner.isAlive?.(id)) ?? true;
  const run = await runOf(site, id);
  const total = (field: 'tasks' | 'tasksDone'): number => run.stages.reduce((sum, stage) => sum + stage[field], 0);
  const counts = { run: id, tasks: total('tasks'), tasksDone: total('tasksDone') };
  if (run.status === 'succeeded' || (run.status === 'running' && isAlive)) {
    return { ...counts, status: run.status, error: null };
  }
  const error = run.status === 'running' ? `Run ${id} was interrupted.` : failureOf(run).message;
  return { ...counts, status: 'failed', error };
}

/** The JSON text of an `Answer`. */
async function answerOf(site: Site, table: TableRecord): Promise<string> {
  if ((table.rows ?? 0) > MAX_ROWS) throw new UsageError(`Table ${table.name} has too many rows for the explorer.`);
  const values = table.columns.map(({ name, type }) => {
    if (type === 'TIMESTAMP') return `epoch_ms(${quoteName(name)})`;
    return type === 'DOUBLE' ? `if(isfinite(${quoteName(name)}), ${quoteName(name)}, NULL)` : quoteName(name);
  });
  const [all] = await site.tables.use(table, (session, sql) =>
    session.rows<{ rows: string }>(`SELECT coalesce(string_agg(json_array(${values}), ','), '') AS rows FROM (${sql})`),
  );
  const columns = JSON.stringify(table.columns.map(({ name }) => name));
  return `{"columns":${columns},"rows":[${required(all, 'an aggregate').rows}]}`;
}
