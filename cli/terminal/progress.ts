import { formatBytes } from '../../shared/bytes.ts';
import type { RunRecord, StageRecord } from '../../shared/protocol/record.ts';
import { formatElapsed, harmless, paint, plural, say } from './text.ts';

const BAR_WIDTH = 16;
/** In a log, a short run needs only its summary, and a long stage a line now and then. */
const SILENT_MS = 1000;
const QUIET_LINE_MS = 30_000;

export interface Progress {
  update(record: RunRecord): void;
  clear(): void;
}

/** Bars that are redrawn on a terminal, and a few plain lines in a log. */
export async function createProgress(): Promise<Progress> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return plainProgress();
  const { createLogUpdate } = await import('log-update');
  // Hiding the cursor would install signal handlers, which end the process before a run can stop cleanly.
  const draw = createLogUpdate(process.stderr, { showCursor: true });
  return { update: (record) => draw(frame(record)), clear: () => draw.clear() };
}

function plainProgress(): Progress {
  const finished = new Set<string>();
  const createdAt = Date.now();
  let lastLineAt: number | undefined;
  return {
    update({ id, stages }) {
      if (Date.now() - createdAt < SILENT_MS) return;
      if (lastLineAt === undefined) say(`Run ${id} has started.`);
      lastLineAt ??= Date.now();
      const isOverdue = Date.now() - lastLineAt > QUIET_LINE_MS;
      for (const [index, stage] of stages.entries()) {
        const isNews = stage.status === 'succeeded' && !finished.has(stage.id);
        if (!isNews && !(isOverdue && stage.status === 'running')) continue;
        if (isNews) finished.add(stage.id);
        say(
          `Stage ${index + 1} (${stage.name}): ${stage.tasksDone} of ${plural(stage.tasks, 'task')}, ${output(stage)}`,
        );
        lastLineAt = Date.now();
      }
    },
    clear() {},
  };
}

function frame({ id, job, startedAt, stages }: RunRecord): string {
  const { columns, rows } = process.stderr;
  const height = Math.max((rows || 24) - 3, 1);
  const active = stages.findIndex(({ status }) => status !== 'succeeded');
  const first = Math.max(Math.min(active < 0 ? stages.length : active - 1, stages.length - height), 0);
  const lines = stages.slice(first, first + height).map((stage) => stageLine(stage, columns || 80));
  return [`${harmless(job)}  ${id}  ${formatElapsed(startedAt, null)}`, ...lines].join('\n');
}

function stageLine(stage: StageRecord, width: number): string {
  const { status, tasks, tasksDone } = stage;
  const filled = status === 'succeeded' ? BAR_WIDTH : Math.floor(BAR_WIDTH * Math.min(tasksDone / (tasks || 1), 1));
  const done = paint(status === 'succeeded' ? 'green' : 'cyan', '█'.repeat(filled), process.stderr);
  const bar = done + paint('dim', '░'.repeat(BAR_WIDTH - filled), process.stderr);
  const counts = status === 'waiting' ? '' : `${tasksDone}/${tasks}`;
  const text = `${counts.padStart(9)}  ${harmless(stage.name)}${tasksDone > 0 ? ` (${output(stage)})` : ''}`;
  return `${bar} ${text.slice(0, Math.max(width - BAR_WIDTH - 2, 0))}`;
}

function output({ rows, bytes }: StageRecord): string {
  return `${plural(rows, 'row')}, ${formatBytes(bytes)}`;
}
