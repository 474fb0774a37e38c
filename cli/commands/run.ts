import type { Command } from 'commander';
import { addRunFlags, type RunFlags } from '../flags.ts';
import { performSubject } from '../perform.ts';
import { jobSubject } from '../request.ts';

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
    await performSubject(jobSubject(job), flags);
  });
}
