import type { Command } from 'commander';
import { describeJob, type JobDescription } from '../../client/describe-job.ts';
import { createJobLoader } from '../../client/local/load-job.ts';
import { listJobs } from '../../client/project.ts';
import { formatOption, type PrintFormat } from '../flags.ts';
import { emitJson, emitLines, harmless, paint } from '../terminal/text.ts';

export function registerJobs(program: Command): void {
  program
    .command('jobs')
    .description("list the project's jobs, or the bundled ones, with their inputs and parameters")
    .argument('[job]', 'show only this job, or this .ts job file')
    .addOption(formatOption(['table', 'json']))
    .action(async (job: string | undefined, { format }: { format?: PrintFormat }) => {
      const described = (job === undefined ? await listJobs() : [await createJobLoader()(job)]).map(describeJob);
      if (format === 'json') return emitJson(described);
      await emitLines(described.flatMap((each, index) => (index > 0 ? ['', ...jobLines(each)] : jobLines(each))));
    });
}

function jobLines({ name, description, inputs, params, outputs }: JobDescription): string[] {
  const flags = [
    ...inputs.map((input) => ({
      flag: `--input ${input.name}=URI`,
      help: `${input.description}${input.optional ? ' (optional)' : ''}`,
    })),
    ...params.map((param) => {
      const unset = param.required ? 'required' : 'optional';
      const fallback = param.default === undefined ? unset : `default: ${JSON.stringify(param.default)}`;
      return { flag: `--param ${param.name}=<${param.type}>`, help: `${param.description} (${fallback})` };
    }),
  ];
  const width = Math.max(0, ...flags.map(({ flag }) => flag.length));
  return [
    `${paint('bold', name)}  ${harmless(description)}`.trimEnd(),
    ...flags.map(({ flag, help }) => harmless(`  ${flag.padEnd(width)}  ${help.trim()}`.trimEnd())),
    ...(outputs ? [harmless(`  outputs: ${outputs.join(', ')}`)] : []),
  ];
}
