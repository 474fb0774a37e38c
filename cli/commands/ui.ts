import { once } from 'node:events';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { absoluteUri } from '../../client/paths.ts';
import { listJobs } from '../../client/project.ts';
import { openRunner } from '../../client/runner.ts';
import type { UiServer } from '../../server/server.ts';
import type { SiteOptions } from '../../server/site.ts';
import { UsageError } from '../../shared/errors.ts';
import { studies } from '../../studies/index.ts';
import { type StageFlags, stageOption } from '../flags.ts';
import { interruptible } from '../interrupt.ts';
import { emitLines, say } from '../terminal/text.ts';

const USUAL_PORT = 4040;

interface UiFlags extends StageFlags {
  readonly port?: number;
  readonly data?: readonly string[];
}

export function registerUi(program: Command): void {
  program
    .command('ui')
    .summary('run SQL and jobs, and see runs with their tables and charts, in a browser')
    .description('Serve the pages on this machine only, until Ctrl-C. Prints their address.')
    .argument('[job-files...]', 'your own .ts jobs, to offer in the form beside those of `pintail jobs`')
    .option('--port <n>', `${USUAL_PORT} if it is free, unless given; 0 takes any free port`, parsePort)
    .option('--data <uri>', 'a folder or s3:// prefix that the pages may read and write; repeat to add more', collect)
    .addOption(stageOption())
    .action(async (files: string[], { port, stage, data = [] }: UiFlags) => {
      const runner = await openRunner(stage);
      const jobFiles = files.map((file) => resolve(file));
      for (const file of jobFiles) await runner.runtime.loadJob(file);
      const known = (await listJobs()).map(({ name }) => name);
      const explorers = studies.flatMap(({ explorer }) =>
        explorer?.jobs.every((job) => known.includes(job)) ? explorer : [],
      );
      const server = await listen(
        { runner, stage, jobFiles, explorers, inputFolders: ['.', ...data].map(toFolder) },
        port,
      );
      await interruptible(async (signal) => {
        try {
          say(`Showing the runs in ${runner.runtime.home}. Ctrl-C stops.`);
          await emitLines([server.url]);
          if (!signal.aborted) await once(signal, 'abort');
        } finally {
          await server.close();
        }
      });
    });
}

async function listen(options: SiteOptions, port: number | undefined): Promise<UiServer> {
  const { startServer } = await import('../../server/server.ts');
  return startServer(options, port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.syscall !== 'listen') throw error;
    if (port === undefined) return startServer(options, 0);
    const cause = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
    throw new UsageError(`Port ${port} ${cause}. Give another, or --port 0 for any that is free.`);
  });
}

function toFolder(uri: string): string {
  const path = absoluteUri(uri, '--data');
  if (path.startsWith('s3://') || statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  throw new UsageError(`--data: there is no folder ${path}.`);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65,535.');
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
