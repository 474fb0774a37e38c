import { resolve } from 'node:path';
import type { Command } from 'commander';
import { findRun, RUN_ARGUMENT } from '../../client/find-run.ts';
import { openRunner } from '../../client/runner.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import { count, type StageFlags, stageOption } from '../flags.ts';
import { interruptible } from '../interrupt.ts';
import { emitLines } from '../terminal/text.ts';

interface ReportFlags extends StageFlags {
  readonly out?: string;
  readonly rows?: number;
}

export function registerReport(program: Command): void {
  program
    .command('report')
    .summary("write a run's charts and tables as one HTML file")
    .description("Write a run's charts and tables as one HTML file that needs no network. Prints its path.")
    .argument('<run...>', `${RUN_ARGUMENT}; several make one report`)
    .option('-o, --out <file>', 'pintail-<run>.html unless given')
    .option('--rows <n>', 'of each table; up to 5,000 unless given', count(1_000_000))
    .addOption(stageOption())
    .action(async (references: string[], { out, rows, stage }: ReportFlags) => {
      const runner = await openRunner(stage);
      const records: RunRecord[] = [];
      for (const reference of references) records.push(await findRun(runner, reference));
      const file = resolve(out ?? `pintail-${records[0]?.id}.html`);
      const { writeHtmlReport } = await import('../../server/report.ts');
      await interruptible((signal) =>
        writeHtmlReport({ ...runner, runtime: { ...runner.runtime, signal } }, records, file, { rows }),
      );
      await emitLines([file]);
    });
}
