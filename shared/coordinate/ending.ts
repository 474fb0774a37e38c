import type { RunError, RunRecord } from '../protocol/record.ts';
import type { Turn } from '../protocol/turn.ts';
import { readRun } from '../runs/read.ts';
import { agreeOn } from '../stores/objects.ts';
import { bareRecord } from './report.ts';
import type { Run } from './run.ts';

/** The most that a Fail state accepts. */
const MAX_CHARACTERS = { name: 256, message: 32_000 };

export const CANCELLED: RunError = { name: 'Cancelled', message: 'The run was cancelled.' };

/** Ends the run, unless it has ended already. The first record to be stored counts. */
export async function endRun(run: Run, record: RunRecord): Promise<Turn> {
  return lastTurn(
    await agreeOn(run.runtime.store, run.layout.record, { ...record, endedAt: new Date().toISOString() }),
  );
}

/** `stage` is the one at fault, if it is known. */
export async function endInError(run: Run, error: RunError, stage?: string): Promise<Turn> {
  const record = (await readRun(run.runtime, run.id)) ?? bareRecord(run);
  const stages = record.stages.map((own) => {
    if (own.status !== 'running') return own;
    if (own.tasksDone === own.tasks) return { ...own, status: 'succeeded' as const };
    return {
      ...own,
      status: error !== CANCELLED && (stage ?? own.id) === own.id ? ('failed' as const) : ('waiting' as const),
    };
  });
  return endRun(run, { ...record, stages, status: error === CANCELLED ? 'cancelled' : 'failed', error });
}

/** Publishing and cancelling exclude each other: a run is never cancelled with its output half replaced. */
export async function decide({ runtime, layout }: Run, decision: 'publish' | 'cancel'): Promise<boolean> {
  return (await agreeOn(runtime.store, layout.decision, decision)) === decision;
}

export function lastTurn({ id, error }: RunRecord): Turn {
  if (!error) return { run: id, next: 'succeed' };
  const name = error.name.slice(0, MAX_CHARACTERS.name);
  return { run: id, next: 'fail', error: { name, message: error.message.slice(0, MAX_CHARACTERS.message) } };
}
