import type { Command } from 'commander';
import { statusOf } from '../../client/find-run.ts';
import { openRunner } from '../../client/runner.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import { listRuns } from '../../shared/runs/read.ts';
import { count, formatOption, type PrintFormat, type StageFlags, stageOption } from '../flags.ts';
import { emitJson, emitLines, formatElapsed, plural, say } from '../terminal/text.ts';

const COLUMNS = [
  { name: 'run' },
  { name: 'status' },
  { name: 'started (UTC)' },
  { name: 'took', right: true },
  { name: 'job' },
];

export function registerRuns(program: Command): void {
  program
    .command('runs')
    .description('list runs, newest first')
    .option('-n, --limit <n>', 'how many to list', count(100_000), 20)
    .addOption(formatOption(['table', 'json']))
    .addOption(stageOption())
    .action(async ({ stage, format, limit }: StageFlags & { format?: PrintFormat; limit: number }) => {
      const runner = await openRunner(stage);
      const all = await listRuns(runner.runtime);
      const runs = await Promise.all(
        all.slice(0, limit).map(async (record) => ({ ...record, status: await statusOf(runner, record) })),
      );
      if (all.length > limit) say(`The newest ${limit} of ${plural(all.length, 'run')}. See more with --limit.`);
      if (format === 'json') {
        return emitJson(
          runs.map(({ id, job, sql, status, startedAt, endedAt, error }) => {
            return { id, job, sql, status, startedAt, endedAt, error };
          }),
        );
      }
      if (runs.length === 0) return say(`There are no runs in ${runner.runtime.home}.`);
      const rows = runs.map((run) => [
        run.id,
        run.status,
        run.startedAt.slice(0, 19).replace('T', ' '),
        run.status === 'interrupted' ? '' : formatElapsed(run.startedAt, run.endedAt),
        titleOf(run),
      ]);
      await emitLines((await import('../terminal/grid.ts')).gridLines(COLUMNS, rows));
    });
}

function titleOf({ job, sql }: Pick<RunRecord, 'job' | 'sql'>): string {
  const title = sql?.trim().replace(/\s+/g, ' ') ?? job;
  return title.length > 50 ? `${title.slice(0, 49)}…` : title;
}
