import { z } from 'pintail';
import type { ExplorerHost, RequestInput, RunRecord } from 'pintail/study';
import type { Question } from '../api.ts';

export const questionSchema: z.ZodType<Question> = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('stations') }),
  z.strictObject({ kind: z.literal('series'), wbans: z.array(z.string().min(1).max(32)).min(1).max(10_000) }),
  z.strictObject({ kind: z.literal('clusters'), k: z.int().min(1).max(100), location: z.boolean() }),
]);

/** The table that holds the answer, by job. */
export const ANSWER_TABLES: Readonly<Record<string, string | undefined>> = {
  sql: 'result',
  'qclcd-series': 'series',
  'qclcd-clusters': 'clusters',
};

const COVERAGE = `SELECT wban, count(*) AS hours, count(humidity) AS humid_hours, avg(dry_bulb) AS mean_dry_bulb,
  min(time) AS first_time, max(time) AS last_time FROM hourly GROUP BY wban`;

/**
 * Reads the cleaning run's own copy of its tables, not the published one, which a later run may replace.
 * So the same request always has the same answer.
 */
export function requestFor(host: ExplorerHost, clean: RunRecord, question: Question): RequestInput {
  const hourly = [...host.table(clean, 'hourly').parts];
  const { parts, rows } = host.table(clean, 'stations');
  const stations = rows ? { stations: [...parts] } : undefined;
  switch (question.kind) {
    case 'stations': {
      const sql = stations ? `FROM (${COVERAGE}) LEFT JOIN stations USING (wban)` : COVERAGE;
      return { sql, inputs: { hourly, ...stations } };
    }
    case 'series':
      return { job: 'qclcd-series', inputs: { hourly }, params: { wbans: [...new Set(question.wbans)].sort() } };
    case 'clusters': {
      const { k, location } = question;
      return { job: 'qclcd-clusters', inputs: { hourly, ...(location && stations) }, params: { k, location } };
    }
  }
}
