import type { Command } from 'commander';
import { findRun, RUN_ARGUMENT } from '../../client/find-run.ts';
import { openRunner } from '../../client/runner.ts';
import { addResultFlags, type ResultFlags, stageOption } from '../flags.ts';
import { perform } from '../perform.ts';

export function registerResume(program: Command): void {
  const command = program
    .command('resume')
    .summary('finish a run that failed, was cancelled or was killed')
    .description('Finish a run that failed, was cancelled or was killed. Only its unfinished tasks are done again.')
    .argument('<run>', RUN_ARGUMENT);
  addResultFlags(command)
    .addOption(stageOption())
    .action(async (reference: string, flags: ResultFlags) => {
      const runner = await openRunner(flags.stage);
      await perform(runner, { resume: (await findRun(runner, reference)).id }, flags);
    });
}
