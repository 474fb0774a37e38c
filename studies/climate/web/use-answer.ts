import { endpoint, get, post } from 'pintail/web';
import { useEffect, useState } from 'preact/hooks';
import type { Answer, Progress, Question } from '../api.ts';

/** Ticking several stations in a row should start one run, not one for each. */
const SETTLE_MS = 350;
const POLL_MS = 250;
const MAX_REMEMBERED = 12;

interface State<Row> {
  readonly rows?: readonly Row[];
  readonly progress?: Progress;
  readonly error?: string;
}

export interface Asked<Row> extends State<Row> {
  readonly waiting: boolean;
  readonly retry: () => void;
}

/** Oldest first. The server reuses runs as well, so forgetting one costs only a download. */
const remembered = new Map<string, State<unknown>>();

/** Has a run answer a question about a data set, and follows it. Nothing is asked while `question` is undefined. */
export function useAnswer<Row>(dataset: string, question: Question | undefined): Asked<Row> {
  const key = question && JSON.stringify([dataset, question]);
  const [attempt, setAttempt] = useState(0);
  const [latest, setLatest] = useState<{ key?: string; state?: State<Row> }>({});

  useEffect(() => {
    if (!question || !key) return;
    const controller = new AbortController();
    const { signal } = controller;
    const report = (state: State<Row>): void => {
      if (!signal.aborted) setLatest({ key, state });
    };
    const known = remembered.get(key) as State<Row> | undefined;
    report(known ?? {});
    if (known) return;
    ask<Row>(dataset, question, signal, report).then(
      (state) => {
        if (state.rows) remembered.set(key, state);
        for (const stale of [...remembered.keys()].slice(0, -MAX_REMEMBERED)) remembered.delete(stale);
        report(state);
      },
      (error: Error) => report({ error: error.message }),
    );
    return () => controller.abort();
  }, [key, attempt]);

  const state = (key && ((latest.key === key && latest.state) || (remembered.get(key) as State<Row>))) || {};
  return { ...state, waiting: Boolean(key) && !state.rows && !state.error, retry: () => setAttempt(attempt + 1) };
}

async function ask<Row>(
  dataset: string,
  question: Question,
  signal: AbortSignal,
  report: (state: State<Row>) => void,
): Promise<State<Row>> {
  const pause = async (ms: number): Promise<void> => {
    await new Promise((resolve) => window.setTimeout(resolve, ms));
    signal.throwIfAborted();
  };
  if (question.kind !== 'stations') await pause(SETTLE_MS);
  let progress = await post(endpoint<Progress>(['climate', 'datasets', dataset]), question);
  while (progress.status === 'running') {
    report({ progress });
    await pause(POLL_MS);
    progress = await get(endpoint<Progress>(['climate', 'progress', progress.run]), signal);
  }
  if (progress.error !== null) return { progress, error: progress.error };
  const { columns, rows } = await get(endpoint<Answer>(['climate', 'answers', progress.run]), signal);
  const named = rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])) as Row);
  return { progress, rows: named };
}
