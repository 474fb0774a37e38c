import type { Command } from 'commander';
import { openRunner } from '../../client/runner.ts';
import { addRunFlags, type RunFlags } from '../flags.ts';
import { perform } from '../perform.ts';
import { buildRequest, jobSubject } from '../request.ts';

const EXAMPLES = `
Examples:
  pintail run totals --input orders=s3://shop/orders/ --print by_day
  pintail run ./my-job.ts --input orders=orders/ --param atLeast=250 --out reports`;

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .summary('run a job by name, or a .ts job file')
    .description('Run a job. With neither --out nor --print, shows the first rows of each of its outputs.')
    .argument('<job>', 'a name from `pintail jobs`, or the path of a .ts job file')
    .addHelpText('after', EXAMPLES);
  addRunFlags(command).action(async (job: string, flags: RunFlags) => {
    const request = await buildRequest(jobSubject(job), flags);
    await perform(await openRunner(flags.stage), request, flags);
  });
}
