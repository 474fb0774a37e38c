import type { Command } from 'commander';
import { PintailError } from '../../shared/errors.ts';
import { formatOption, type PrintFormat } from '../flags.ts';
import { emitJson, emitLines, harmless, paint, plural } from '../terminal/text.ts';

const STYLES = { ok: 'green', warn: 'cyan', fail: 'red' } as const;

export function registerDoctor(program: Command): void {
  program
    .command('doctor')
    .description("check a deployed stack, the buckets that it watches, and the account's concurrency")
    .option('--stage <name>', "check this stage of the project's stack", 'dev')
    .addOption(formatOption(['table', 'json']))
    .action(async ({ stage, format }: { stage: string; format?: PrintFormat }) => {
      const { checkStack } = await import('../../client/remote/checks.ts');
      const findings = await checkStack(stage);
      const lines = findings.map(({ subject, verdict, detail }) => {
        return `${paint(STYLES[verdict], verdict.padEnd(4))}  ${subject.padEnd(11)}  ${harmless(detail)}`;
      });
      await (format === 'json' ? emitJson(findings) : emitLines(lines));
      const failed = findings.filter(({ verdict }) => verdict === 'fail').length;
      if (failed > 0) throw new PintailError(`The stack of stage ${stage} failed ${plural(failed, 'check')}.`);
    });
}
