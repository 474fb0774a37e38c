import { Hono } from 'hono';
import { z } from 'pintail';
import { type ExplorerHost, quoteName, type RunRecord, type TableRecord, UsageError } from 'pintail/study';
import type { Dataset } from '../api.ts';
import { ANSWER_TABLES, questionSchema, requestFor } from './questions.ts';

/** A century of hours, and far more stations than NOAA has. */
const MAX_ROWS = 1_000_000;

export function climateRoutes(host: ExplorerHost): Hono {
  return new Hono()
    .get('/datasets', async (context) => context.json((await host.runs()).flatMap(datasetOf)))
    .post('/datasets/:run', async (context) => {
      const { data: question, error } = questionSchema.safeParse(await context.req.json().catch(() => undefined));
      if (error) throw new UsageError(`The request is not valid:\n${z.prettifyError(error)}`);
      const clean = await host.run(context.req.param('run'));
      if (datasetOf(clean).length === 0) throw new UsageError(`Run ${clean.id} has no hours cleaned by qclcd-clean.`);
      return context.json(await host.progress(await host.runOnce(requestFor(host, clean, question))));
    })
    .get('/progress/:run', async (context) => context.json(await host.progress(context.req.param('run'))))
    .get('/answers/:run', async (context) => {
      const run = await host.run(context.req.param('run'));
      const name = ANSWER_TABLES[run.job];
      if (!name) return context.json({ error: `The explorer does not read ${run.job}.` }, 404);
      return context.body(await answerOf(host, host.table(run, name)), 200, { 'content-type': 'application/json' });
    });
}

function datasetOf({ id, job, status, startedAt, tables, inputs }: RunRecord): Dataset[] {
  const hours = tables.find(({ name }) => name === 'hourly')?.rows;
  if (job !== 'qclcd-clean' || status !== 'succeeded' || !hours) return [];
  return [{ run: id, startedAt, hours, uris: inputs.find(({ name }) => name === 'hourly')?.uris ?? [] }];
}

/** The JSON text of an `Answer`. */
async function answerOf(host: ExplorerHost, table: TableRecord): Promise<string> {
  if ((table.rows ?? 0) > MAX_ROWS) throw new UsageError(`Table ${table.name} has too many rows for the explorer.`);
  const values = table.columns.map(({ name, type }) => {
    if (type === 'TIMESTAMP') return `epoch_ms(${quoteName(name)})`;
    return type === 'DOUBLE' ? `if(isfinite(${quoteName(name)}), ${quoteName(name)}, NULL)` : quoteName(name);
  });
  const [all] = await host.query<{ rows: string | null }>(
    table,
    (rows) => `SELECT string_agg(json_array(${values}), ',') AS rows FROM (${rows})`,
  );
  const columns = JSON.stringify(table.columns.map(({ name }) => name));
  return `{"columns":${columns},"rows":[${all?.rows ?? ''}]}`;
}
