import { href, Notice, plural } from 'pintail/web';
import type { JSX } from 'preact';
import type { Asked } from '../use-answer.ts';

/** How far a run has come, or why it failed. Nothing once it has answered. */
export function RunProgress({ asked, doing }: { asked: Asked<unknown>; doing: string }): JSX.Element | null {
  const { progress, error, waiting, retry } = asked;
  const link = progress && <a href={href(['runs', progress.run])}>See the run</a>;
  if (error) {
    return (
      <Notice tone="error">
        <span>
          {doing} failed. {error} {link}
        </span>
        <button type="button" onClick={retry}>
          Try again
        </button>
      </Notice>
    );
  }
  if (!waiting) return null;
  return (
    <div class="run-progress" role="status">
      <span class="spinner" />
      <span>{doing}…</span>
      <progress aria-label={doing} max={progress?.tasks || 1} value={progress?.tasksDone ?? 0} />
      {progress && (
        <span class="muted">
          {progress.tasksDone} of {plural(progress.tasks, 'task')}
        </span>
      )}
      {link}
    </div>
  );
}
