import { useRef, useState } from 'preact/hooks';
import type { QueryRequest, RunView } from '../../server/api.ts';
import { api } from '../lib/api.ts';
import { post, useApi } from '../lib/http.ts';
import type { Failure } from './editor.tsx';

const POLL_MS = 200;

/** The console's last request, and what came of it. */
export interface Query {
  readonly run: RunView | undefined;
  /** From Explain, which runs nothing. It is shown in place of the run. */
  readonly plan: RunView | undefined;
  readonly failure: Failure | undefined;
  readonly isBusy: boolean;
  start(request: QueryRequest): Promise<void>;
  explain(request: QueryRequest): Promise<void>;
  cancel(): Promise<void>;
}

interface Answer {
  /** The run that was shown when the request was sent. The response is dropped if another is shown by then. */
  readonly over: string;
  readonly plan?: RunView;
  readonly failure?: Failure;
}

/** Follows the run `id`. `onStart` is given each new run's id, which should become `id`. */
export function useQuery(id: string, onStart: (id: string) => void): Query {
  const {
    data: run,
    error,
    reload,
  } = useApi(id ? api.run(id) : undefined, ({ status }) => (status === 'running' ? POLL_MS : undefined));
  const [answered, setAnswer] = useState<Answer>();
  const [isSending, setSending] = useState(false);
  const sending = useRef<AbortController>();
  const answer = answered?.over === id ? answered : undefined;
  const isBusy = isSending || run?.status === 'running' || (id !== '' && !run && !error);

  const send = async (sql: string, request: (signal: AbortSignal) => Promise<RunView | undefined>): Promise<void> => {
    if (isBusy || sending.current || sql.trim() === '') return;
    sending.current = new AbortController();
    const { signal } = sending.current;
    setSending(true);
    try {
      const plan = await request(signal);
      setAnswer(plan && { over: id, plan });
    } catch (fault) {
      if (!signal.aborted) setAnswer({ over: id, failure: { sql, message: (fault as Error).message } });
    }
    sending.current = undefined;
    setSending(false);
  };
  // A run that has just ended cannot be cancelled, and then its result is shown.
  const stop = (run: string): Promise<unknown> => post(api.cancel(run)).catch(() => {});
  const message = run?.status === 'failed' ? run.error?.message : error;

  return {
    run: answer ? undefined : run,
    plan: answer?.plan,
    failure: isSending ? undefined : answer ? answer.failure : message ? { sql: run?.sql ?? '', message } : undefined,
    isBusy,
    start: (request) =>
      send(request.sql, async (signal) => {
        // Dropping this request would leave its run going, with no id to cancel it by.
        const started = await post(api.query(), request);
        if (signal.aborted) await stop(started.id);
        onStart(started.id);
        return undefined;
      }),
    explain: (request) => send(request.sql, (signal) => post(api.explain(), request, signal)),
    async cancel() {
      if (sending.current) return sending.current.abort();
      await stop(id);
      reload();
    },
  };
}
