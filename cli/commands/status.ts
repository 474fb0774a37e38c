import type { Command } from 'commander';
import { findRun, RUN_ARGUMENT, statusOf } from '../../client/find-run.ts';
import { openRunner, type Runner } from '../../client/runner.ts';
import { formatBytes } from '../../shared/bytes.ts';
import { UsageError } from '../../shared/errors.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import { formatOption, type ResultFlags, saveOption, stageOption } from '../flags.ts';
import { interruptible } from '../interrupt.ts';
import { saveResult } from '../save.ts';
import { describeCost, describeSavings, notesOf, warningsOf } from '../terminal/notes.ts';
import { printResults } from '../terminal/print.ts';
import { emitJson, emitLines, formatCount, formatElapsed, harmlessLines, plural } from '../terminal/text.ts';

const COLUMNS = [
  { name: 'stage' },
  { name: 'status' },
  { name: 'tasks', right: true },
  { name: 'rows', right: true },
  { name: 'estimated', right: true },
  { name: 'size', right: true },
  { name: 'work' },
];

export function registerStatus(program: Command): void {
  program
    .command('status')
    .summary("show a run's stages, tables and error")
    .description("Show a run's stages, tables and error. With --format json, print its whole record.")
    .argument('<run>', RUN_ARGUMENT)
    .option('--print <table>', "print one of the run's tables instead")
    .addOption(formatOption(['table', 'csv', 'json', 'jsonl']))
    .addOption(saveOption())
    .addOption(stageOption())
    .action(async (reference: string, flags: ResultFlags) => {
      const runner = await openRunner(flags.stage);
      const record = await findRun(runner, reference);
      if (flags.print !== undefined || flags.save !== undefined) {
        return interruptible(async (signal) => {
          await saveResult({ ...runner.runtime, signal }, record, flags);
          await printResults({ ...runner.runtime, signal }, record, flags);
        });
      }
      if (flags.format === 'json') return emitJson({ ...record, status: await statusOf(runner, record) });
      if (flags.format && flags.format !== 'table')
        throw new UsageError(`--format ${flags.format} needs --print TABLE.`);
      await emitLines(await statusLines(runner, record));
    });
}

async function statusLines(runner: Runner, record: RunRecord): Promise<string[]> {
  const { gridLines } = await import('../terminal/grid.ts');
  const { id, job, sql, startedAt, endedAt, stages, tables, error } = record;
  const status = await statusOf(runner, record);
  const took = status === 'interrupted' ? '' : `, ${formatElapsed(startedAt, endedAt)}`;
  const rows = stages.map((stage, index) => [
    String(index + 1),
    stage.status === 'running' && status !== 'running' ? 'stopped' : stage.status,
    `${stage.tasksDone}/${stage.tasks}`,
    formatCount(stage.rows),
    stage.estimatedRows === undefined ? '' : formatCount(stage.estimatedRows),
    formatBytes(stage.bytes),
    stage.reused ? `${stage.name} (${formatCount(stage.reused)} reused)` : stage.name,
  ]);
  const details = [
    ...tables.map(({ name, rows, uri }) => {
      return `Table ${name}: ${rows === null ? 'not complete' : plural(rows, 'row')}${uri && status === 'succeeded' ? `, at ${uri}` : ''}`;
    }),
    ...(record.cost ? [`Cost: ${describeCost(record.cost)}`] : []),
    ...(record.saved ? [`Reused: ${describeSavings(record.saved)}`] : []),
    ...notesOf(record),
    ...(status === 'succeeded' ? await warningsOf(runner.runtime, record) : []),
    ...(error ? [`error: ${error.message}`] : []),
    ...(status === 'interrupted' ? [`Its process is gone. To go on: pintail resume ${id}`] : []),
  ];
  return [
    harmlessLines(`Run ${id}: ${status} (started ${startedAt}${took})\n${sql ?? job}\n`),
    ...(rows.length > 0 ? [...gridLines(COLUMNS, rows), ''] : []),
    ...details.map(harmlessLines),
  ];
}
