import { readPublication, SUCCESS } from '../../shared/outputs/commit-log.ts';
import type { Cost, RunRecord } from '../../shared/protocol/record.ts';
import { formatDollars } from '../../shared/runs/cost.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { joinUri } from '../../shared/stores/objects.ts';
import { formatDuration, formatElapsed, plural } from './text.ts';

/** What the engine decided that the user might have wanted otherwise. */
export function notesOf({ inputs, stages }: RunRecord): string[] {
  return [
    ...inputs.flatMap(({ name, guesses }) => guesses.map((guess) => `note: input ${name}: ${guess}`)),
    ...stages.flatMap(({ name, status, fallback, skew }, index) => [
      ...(fallback && status !== 'waiting' ? [`note: stage ${index + 1} (${name}) ran as one task: ${fallback}`] : []),
      ...(skew ? [`note: stage ${index + 1} (${name}) is skewed: ${skew}`] : []),
    ]),
  ];
}

/** Warnings that rows are missing from the output. Shown even with --quiet. */
export async function warningsOf({ store }: Runtime, { id, inputs, tables }: RunRecord): Promise<string[]> {
  const warnings = inputs
    .filter(({ badRows }) => badRows > 0)
    .map(({ name, badRows, badRowFiles: [file, ...others] }) => {
      const place = `${file ? ` in ${file}` : ''}${others.length > 0 ? ` and ${plural(others.length, 'more file')}` : ''}`;
      return `warning: input ${name}: ${plural(badRows, 'bad row')} set aside${place}`;
    });
  for (const { name, objects, bytes } of inputs) {
    if (objects > 0 && bytes === 0)
      warnings.push(`warning: input ${name}: ${objects === 1 ? 'its file is' : 'all its files are'} empty`);
  }
  for (const { uri } of tables.filter(({ unchanged }) => !unchanged)) {
    const current = uri ? await readPublication(store, joinUri(uri, SUCCESS)).catch(() => undefined) : undefined;
    if (current && current.run !== id) warnings.push(`warning: ${uri} holds the rows of a newer run, ${current.run}`);
  }
  return warnings;
}

export function describeCost({ dollars, parts }: Cost): string {
  const each = parts.map((part) => `${part.name} ${formatDollars(part.dollars)}`);
  return `${formatDollars(dollars)} on AWS, modelled (${each.join(', ')})`;
}

export function describeSavings({ tasks, ms, cost }: NonNullable<RunRecord['saved']>): string {
  return `${plural(tasks, 'task')} of earlier runs, saving ${formatDuration(ms)} of task time and ${formatDollars(cost.dollars)} on AWS, modelled`;
}

export function summaryOf({ id, status, startedAt, endedAt, stages, tables, saved }: RunRecord): string[] {
  const tasks = stages.reduce((sum, stage) => sum + stage.tasksDone, 0);
  const work = `${plural(tasks, 'task')} in ${plural(stages.length, 'stage')}`;
  return [
    `Run ${id} ${status} in ${formatElapsed(startedAt, endedAt)}: ${work}.`,
    ...(saved ? [`Reused ${describeSavings(saved)}.`] : []),
    ...tables.flatMap(({ rows, uri, unchanged }) => {
      const held = rows === 0 ? 'no rows' : plural(rows ?? 0, 'row');
      return uri ? [unchanged ? `Left ${uri} as it was, with ${held}` : `Wrote ${held} to ${uri}`] : [];
    }),
  ];
}
