import type { Command } from 'commander';

export function registerInit(program: Command): void {
  program
    .command('init')
    .summary('make this folder a project of your own')
    .description(
      'Write a configuration, a serverless.yml, and one job with sample data and a test. ' +
        'No file is overwritten, and package.json only gains what it lacks.',
    )
    .action(async () => {
      const { initProject } = await import('../init/project.ts');
      await initProject(process.cwd());
    });
}
