import { access, constants, mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { launch } from '../client/follow.ts';
import { failureOf } from '../client/run-error.ts';
import type { ExecutionInput, Runner } from '../client/runner.ts';
import { messageOf, UsageError } from '../shared/errors.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { readRun } from '../shared/runs/read.ts';
import type { ResultFlags, RunFlags } from './flags.ts';
import { interruptible } from './interrupt.ts';
import { type Subject, withRequest } from './request.ts';
import { planSave, saveResult } from './save.ts';
import { notesOf, summaryOf, warningsOf } from './terminal/notes.ts';
import { printResults } from './terminal/print.ts';
import { createProgress } from './terminal/progress.ts';
import { say } from './terminal/text.ts';

interface PerformFlags extends ResultFlags {
  /** The input will be gone when the command ends, so the run cannot be resumed. */
  readonly readsStandardInput?: boolean;
}

/** `pintail sql` and `pintail run`. */
export function performSubject(subject: Subject, flags: RunFlags): Promise<void> {
  return withRequest(subject, flags, async (runner, request, readsStandardInput) => {
    await perform(runner, ...(await planSave(runner.runtime, request, { ...flags, readsStandardInput })));
  });
}

/** Runs a request or resumes a run with progress on the terminal, and shows the results. Throws if the run fails. */
export async function perform(runner: Runner, input: ExecutionInput, flags: PerformFlags): Promise<RunRecord> {
  if (flags.report !== undefined) await checkReportFile(flags.report);
  const prepared = 'resume' in input ? input : await runner.prepare(input, flags.quiet ? () => {} : say);
  return interruptible(async (signal) => {
    const progress = flags.quiet ? undefined : await createProgress();
    const { id, ended } = launch(runner, prepared, { signal, onProgress: progress?.update });
    const record = await ended
      .finally(() => progress?.clear())
      .catch(async (error) => {
        if (signal.aborted) await leave(runner, id, flags);
        await writeReport(flags, await readRun(runner.runtime, id).catch(() => undefined));
        throw error;
      });
    await writeReport(flags, record);

    if (!flags.quiet) for (const line of notesOf(record)) say(line);
    if (record.status !== 'succeeded') {
      if (!flags.readsStandardInput && record.stages.some((stage) => stage.tasksDone > 0))
        say(`Finished tasks are kept: ${hint('resume', id, flags)}`);
      throw failureOf(record);
    }
    for (const line of await warningsOf(runner.runtime, record)) say(line);
    if (!flags.quiet) for (const line of summaryOf(record)) say(line);
    await saveResult({ ...runner.runtime, signal }, record, flags);
    await printResults({ ...runner.runtime, signal }, record, flags);
    return record;
  });
}

/** Closing a laptop must not end a run on AWS. */
async function leave(runner: Runner, id: string, flags: PerformFlags): Promise<void> {
  if (flags.stage !== undefined) {
    return say(
      `Run ${id} goes on. See it with ${hint('status', id, flags)}, or end it with ${hint('cancel', id, flags)}`,
    );
  }
  if (!(await readRun(runner.runtime, id))) return say('Stopped before any task had started.');
  await runner.cancel(id);
  const status = (await readRun(runner.runtime, id))?.status;
  if (status === 'succeeded') return say(`Run ${id} had already succeeded.`);
  say(flags.readsStandardInput ? 'Stopped.' : `Stopped. To go on: ${hint('resume', id, flags)}`);
}

function hint(command: string, id: string, { stage }: ResultFlags): string {
  return `pintail ${command} ${id}${stage === undefined ? '' : ` --stage ${stage}`}`;
}

/** A report that cannot be written should not be found out after an hour's run. */
async function checkReportFile(file: string): Promise<void> {
  try {
    await mkdir(dirname(resolve(file)), { recursive: true });
    const found = await stat(file).catch(() => undefined);
    if (found?.isDirectory()) throw new Error('it is a folder.');
    await access(found ? file : dirname(resolve(file)), constants.W_OK);
  } catch (error) {
    throw new UsageError(`--report ${file} cannot be written: ${messageOf(error)}`);
  }
}

export async function writeReport({ report }: ResultFlags, record: RunRecord | undefined): Promise<void> {
  if (report === undefined || !record) return;
  await mkdir(dirname(resolve(report)), { recursive: true });
  await writeFile(report, `${JSON.stringify(record, null, 2)}\n`);
}
