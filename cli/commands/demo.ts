import type { Command } from 'commander';

const EXAMPLES = `
Examples:
  pintail demo
  pintail demo f1
  pintail demo aemet-hottest-year`;

export function registerDemo(program: Command): void {
  program
    .command('demo')
    .summary('run a bundled study on small synthetic files')
    .description(
      "Make small synthetic files in a publisher's format, and run a study on them. Nothing is downloaded. " +
        'The files, the tables and a report go to PINTAIL_HOME.',
    )
    .argument('[study]', 'aemet, f1, qclcd, exoplanets or ghcn, or one job of `pintail jobs`', 'aemet-heat-waves')
    .addHelpText('after', EXAMPLES)
    .action(async (name: string) => {
      const { runDemo } = await import('../demo/run.ts');
      await runDemo(name);
    });
}
