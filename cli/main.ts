import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { messageOf, PintailError, UsageError } from '../shared/errors.ts';
import { registerCache } from './commands/cache.ts';
import { registerCancel } from './commands/cancel.ts';
import { registerDemo } from './commands/demo.ts';
import { registerDoctor } from './commands/doctor.ts';
import { registerDownload } from './commands/download.ts';
import { registerExplain } from './commands/explain.ts';
import { registerInit } from './commands/init.ts';
import { registerJobs } from './commands/jobs.ts';
import { registerReport } from './commands/report.ts';
import { registerResume } from './commands/resume.ts';
import { registerRun } from './commands/run.ts';
import { registerRuns } from './commands/runs.ts';
import { registerSql } from './commands/sql.ts';
import { registerStatus } from './commands/status.ts';
import { registerUi } from './commands/ui.ts';
import { Interrupted } from './interrupt.ts';
import { harmlessLines, paint } from './terminal/text.ts';

const program = new Command('pintail')
  .description('Spark-style analytics with no cluster: on this machine, or on Lambda, Step Functions and S3.')
  .version(manifest.version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride()
  .addHelpText(
    'after',
    `
Examples:
  pintail sql "SELECT city, sum(amount) FROM sales GROUP BY city" --input sales=data/
  pintail run ./my-job.ts --input orders=s3://shop/orders/ --out s3://shop/reports --stage dev

Results go to standard output, and progress and messages to standard error.
The exit status is 0, 1 for a failed run, or 2 for wrong usage.`,
  );

registerSql(program);
registerRun(program);
registerExplain(program);
registerJobs(program);
registerRuns(program);
registerStatus(program);
registerResume(program);
registerCancel(program);
registerCache(program);
registerUi(program);
registerReport(program);
registerInit(program);
registerDoctor(program);
registerDemo(program);
registerDownload(program);

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // The reader, such as `head`, has all that it wants.
  if ((error as NodeJS.ErrnoException)?.code === 'EPIPE') return 0;
  process.stderr.write(`${paint('red', 'error:', process.stderr)} ${harmlessLines(messageOf(error))}\n`);
  if (process.env.PINTAIL_DEBUG) console.error(error);
  else if (!(error instanceof PintailError)) process.stderr.write('Set PINTAIL_DEBUG=1 to see where this arose.\n');
  return error instanceof UsageError ? 2 : 1;
}

export async function main(): Promise<void> {
  // A failed write also rejects where it was made.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    // A query that opens with a comment is not a flag.
    await program.parseAsync(process.argv.map((word) => (/^--[^=\s]*\s[\s\S]*\S/.test(word) ? ` ${word}` : word)));
  } catch (error) {
    // Dying of the signal tells a shell script to stop too, and does not wait for a query that will not end.
    if (error instanceof Interrupted) process.kill(process.pid, error.signal);
    else process.exitCode = report(error);
  }
}
