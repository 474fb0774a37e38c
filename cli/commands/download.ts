import { Argument, type Command } from 'commander';
import { absoluteUri } from '../../client/paths.ts';
import { studies } from '../../studies/index.ts';
import { say } from '../terminal/text.ts';

export function registerDownload(program: Command): void {
  const downloaders = new Map(studies.flatMap(({ name, download }) => (download ? [[name, download] as const] : [])));
  const command = program
    .command('download')
    .description("download a study's data from its publisher")
    .addArgument(new Argument('<dataset>', 'the data set').choices([...downloaders.keys()]))
    .option('-o, --out <uri>', "a folder or s3:// prefix; the data set's name unless given")
    .action((name: string, flags: { out?: string }) =>
      downloaders.get(name)?.run({ ...flags, out: absoluteUri(flags.out ?? name, '--out') }, say),
    );
  for (const [name, { options, help }] of downloaders) {
    command.optionsGroup(`Options of ${name}:`).addHelpText('after', `\n${help}`);
    for (const option of options) command.addOption(option);
  }
}
