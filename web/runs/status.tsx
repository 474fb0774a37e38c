import type { JSX } from 'preact';
import type { RunSummary, RunView, ShownStatus, StageRecord } from '../../server/api.ts';
import { Notice } from '../components/states.tsx';
import { formatDuration, plural } from '../lib/format.ts';

export type Status = ShownStatus | StageRecord['status'] | 'stopped';

export function StatusBadge({ status }: { status: Status }): JSX.Element {
  return (
    <span class={`badge ${status}`}>
      <span class={status === 'running' ? 'spinner' : 'swatch'} />
      {status}
    </span>
  );
}

/** A run that ends leaves the stages that were at work recorded as running. */
export function stageStatus(run: RunView, { status }: StageRecord): Status {
  return status === 'running' && run.status !== 'running' ? 'stopped' : status;
}

export function elapsed({ status, startedAt, endedAt }: Pick<RunSummary, 'status' | 'startedAt' | 'endedAt'>): string {
  if (status === 'interrupted') return '–';
  return formatDuration((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt));
}

/** `from=1990, to=1999` */
export function paramsText({ params }: Pick<RunSummary, 'params'>): string {
  const given = Object.entries(params).filter(([, value]) => value !== null);
  return given.map(([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`).join(', ');
}

export function BadRows({ run }: { run: RunView }): JSX.Element {
  return (
    <>
      {run.inputs.map(
        ({ name, badRows, badRowFiles }) =>
          badRows > 0 && (
            <Notice key={name} tone="warning">
              Input {name}: {plural(badRows, 'bad row')} set aside in {badRowFiles[0]}
              {badRowFiles.length > 1 && ` and ${plural(badRowFiles.length - 1, 'more file')}`}
            </Notice>
          ),
      )}
    </>
  );
}
