import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { findRun, RUN_ARGUMENT } from '../../client/find-run.ts';
import { openRunner } from '../../client/runner.ts';
import { PintailError } from '../../shared/errors.ts';
import { type StageFlags, stageOption } from '../flags.ts';
import { say } from '../terminal/text.ts';

const WAIT_MS = 10_000;

export function registerCancel(program: Command): void {
  program
    .command('cancel')
    .description('stop a run, leaving its earlier output as it was')
    .argument('<run>', RUN_ARGUMENT)
    .addOption(stageOption())
    .action(async (reference: string, { stage }: StageFlags) => {
      const runner = await openRunner(stage);
      const { id, status: before } = await findRun(runner, reference);
      if (before === 'running') await runner.cancel(id);
      // So that a `resume` straight afterwards finds the run free.
      for (const end = Date.now() + WAIT_MS; (await runner.isAlive?.(id)) && Date.now() < end; ) await sleep(50);
      const { status } = await findRun(runner, id);
      if (status !== 'cancelled') throw new PintailError(`Run ${id} was not cancelled: its status is "${status}".`);
      say(`Run ${id} is cancelled.`);
    });
}
