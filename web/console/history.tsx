import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { RunSummary, ShownStatus } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { api } from '../lib/api.ts';
import { formatTime } from '../lib/format.ts';
import { useApi } from '../lib/http.ts';
import { href } from '../lib/location.ts';
import { elapsed } from '../runs/status.tsx';

const MAX_SHOWN = 30;

/** The latest run of each query, from the command and from Node too. `status` is that of the `current` run. */
export function History({ current, status }: { current: string; status: ShownStatus | undefined }): JSX.Element {
  const { data: runs = [], reload } = useApi(api.runs());
  useEffect(() => {
    if (status !== undefined && runs.find(({ id }) => id === current)?.status !== status) reload();
  }, [current, status]);
  const latest = new Map<string, RunSummary>();
  for (const run of runs) if (run.sql !== null && !latest.has(run.sql)) latest.set(run.sql, run);
  return (
    <Card title="History">
      {latest.size === 0 && <p class="caption">Queries that you run are listed here.</p>}
      <ol class="history">
        {[...latest].slice(0, MAX_SHOWN).map(([sql, run]) => (
          <li key={run.id}>
            <a href={href(['sql'], { run: run.id })} title={sql} aria-current={run.id === current ? 'page' : undefined}>
              <code>{sql.trim().replace(/\s+/g, ' ').slice(0, 200)}</code>
              <span class={`caption ${run.status}`}>
                {run.status === 'succeeded' ? elapsed(run) : run.status} · {formatTime(run.startedAt)}
              </span>
            </a>
          </li>
        ))}
      </ol>
    </Card>
  );
}
