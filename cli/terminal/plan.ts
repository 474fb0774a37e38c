import { formatBytes } from '../../shared/bytes.ts';
import type { InputRecord, ReadRecord, RunRecord, StageRecord, TableRecord } from '../../shared/protocol/record.ts';
import type { Column } from '../../shared/sql/column.ts';
import { describeCost, describeSavings } from './notes.ts';
import { harmless, harmlessLines, indent, paint, plural } from './text.ts';

const READ_MODES: Readonly<Record<ReadRecord['mode'], string>> = {
  split: 'split among the tasks',
  shuffle: 'shuffled, some buckets to each task',
  broadcast: 'broadcast to every task',
  value: 'a value that every task gets',
  gather: 'gathered into the one task',
};

/** A run's plan, as `explain` shows it. */
export function planLines({ params, inputs, stages, tables, estimate, saved, logicalPlan }: RunRecord): string[] {
  const settings = Object.entries(params).map(([key, value]) => harmless(`${key}=${JSON.stringify(value)}`));
  // A stage's id is a digest of its work, which is of no use to a reader.
  const numberOf = (id: string): string => String(stages.findIndex((stage) => stage.id === id) + 1);
  const tasks = plural(
    stages.reduce((sum, stage) => sum + stage.tasks - (stage.reused ?? 0), 0),
    'task',
  );
  const sections = [
    ...(settings.length > 0 ? [[`${paint('bold', 'Parameters')}  ${settings.join('  ')}`]] : []),
    ...inputs.map(inputLines),
    ...(logicalPlan
      ? [treeLines('Logical plan', logicalPlan.bound), treeLines('Optimized plan', logicalPlan.optimized)]
      : []),
    ...stages.map((stage) => stageLines(stage, numberOf)),
    ...tables.map(tableLines),
    ...(saved ? [[`${paint('bold', 'Would reuse')}  ${describeSavings(saved)}`]] : []),
    ...(estimate ? [[`${paint('bold', 'Estimate')}  ${tasks}, ${describeCost(estimate)}`]] : []),
  ];
  return sections.flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

function inputLines({ name, uris, objects, bytes, columns, guesses }: InputRecord): string[] {
  return [
    `${heading('Input', name)}  ${plural(objects, 'file')}, ${formatBytes(bytes)}`,
    ...uris.map((uri) => field('from', uri)),
    field('columns', columnList(columns)),
    ...guesses.map((guess) => field('guessed', guess)),
  ];
}

function treeLines(title: string, tree: string): string[] {
  return [paint('bold', title), indent(harmlessLines(tree), 2)];
}

function stageLines(stage: StageRecord, numberOf: (id: string) => string): string[] {
  const { id, name, role, tasks, reads, exchange, fallback, sql } = stage;
  const sourceOf = ({ input, stages }: ReadRecord): string =>
    input === null ? `stage ${stages.map(numberOf).join(' and ')}` : `input ${input}`;
  return [
    `${heading('Stage', numberOf(id))}  ${harmless(name)}`,
    field('tasks', plural(tasks, role) + (stage.reused ? `, ${stage.reused.toLocaleString('en-US')} reused` : '')),
    ...reads.map((read) => field('reads', `${read.name}: ${sourceOf(read)}, ${READ_MODES[read.mode]}`)),
    field('writes', exchange),
    ...(stage.estimatedRows === undefined
      ? []
      : [field('rows', `about ${stage.estimatedRows.toLocaleString('en-US')}`)]),
    ...(fallback ? [field('one task', fallback)] : []),
    paint('dim', indent(harmlessLines(sql.trim()), 4)),
  ];
}

function tableLines({ name, columns, uri }: TableRecord): string[] {
  return [heading('Table', name), field('columns', columnList(columns)), ...(uri ? [field('to', uri)] : [])];
}

function columnList(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}

function heading(kind: string, name: string): string {
  return paint('bold', `${kind} ${harmless(name)}`);
}

function field(label: string, text: string): string {
  return `  ${label.padEnd(9)} ${harmless(text)}`;
}
