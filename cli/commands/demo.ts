import type { Command } from 'commander';
import { DEFAULT_DEMO, studies } from '../../studies/index.ts';

export function registerDemo(program: Command): void {
  program
    .command('demo')
    .summary('run a bundled study on small synthetic files')
    .description(
      "Make small synthetic files in a publisher's format, and run a study on them. Nothing is downloaded. " +
        'The files, the tables and a report go to PINTAIL_HOME.',
    )
    .argument('[study]', `${studies.map(({ name }) => name).join(', ')}, or one of their jobs`, DEFAULT_DEMO)
    .action(async (name: string) => {
      const { runDemo } = await import('../demo/run.ts');
      await runDemo(name);
    });
}
