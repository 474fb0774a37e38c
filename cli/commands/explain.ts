import type { Command } from 'commander';
import { explainRun } from '../../shared/coordinate/explain.ts';
import { UsageError } from '../../shared/errors.ts';
import { addRunFlags, type RunFlags } from '../flags.ts';
import { writeReport } from '../perform.ts';
import { anySubject, jobSubject, type Subject, sqlSubject, withRequest } from '../request.ts';
import { planLines } from '../terminal/plan.ts';
import { emitJson, emitLines } from '../terminal/text.ts';

export function registerExplain(program: Command): void {
  const command = program
    .command('explain')
    .summary('show the stages of a query or job, and run nothing')
    .description(
      'Show the inputs with what was guessed about them, and each stage with its SQL and its exchange. ' +
        'With --format json, print the plan as a run record.',
    )
    .usage('[sql|run] <query-or-job> [options]')
    .argument('<query-or-job...>', 'as for `pintail sql` or `pintail run`');
  addRunFlags(command).action(async (words: string[], flags: RunFlags) => {
    const record = await withRequest(await subjectOf(words), flags, ({ runtime }, request) =>
      explainRun(runtime, request),
    );
    await writeReport(flags, record);
    await (flags.format?.startsWith('json') ? emitJson(record) : emitLines(planLines(record)));
  });
}

async function subjectOf([first = '', second, ...rest]: readonly string[]): Promise<Subject> {
  if (second === undefined) return anySubject(first);
  if (first === 'sql' && rest.length === 0) return sqlSubject(second);
  if (first === 'run' && rest.length === 0) return jobSubject(second);
  throw new UsageError('explain takes one query or job. Put a query in quotes.');
}
