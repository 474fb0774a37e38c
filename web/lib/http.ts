import { useEffect, useState } from 'preact/hooks';
import { type Query, withQuery } from './location.ts';

/** An address of the server's, and the type of what it answers. */
export interface Endpoint<T> {
  readonly url: string;
  readonly answer?: T;
}

export interface Resource<T> {
  /** While only the query changes, this stays the last answer, so that the page does not flicker. */
  readonly data: T | undefined;
  readonly error: string | undefined;
  readonly loading: boolean;
  readonly reload: () => void;
}

export function endpoint<T>(path: readonly string[], query: Query = {}): Endpoint<T> {
  return { url: `/api/${withQuery(path, query)}` };
}

export async function get<T>({ url }: Endpoint<T>, signal?: AbortSignal): Promise<T> {
  return (await send(url, { signal })).json();
}

export async function post<T>({ url }: Endpoint<T>, body: unknown = {}, signal?: AbortSignal): Promise<T> {
  const headers = { 'content-type': 'application/json' };
  return (await send(url, { method: 'POST', headers, body: JSON.stringify(body), signal })).json();
}

/** Rejects with a message that is fit to show. */
export async function send(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => {
    throw new Error('Pintail does not answer. Is `pintail ui` still running?');
  });
  if (response.ok) return response;
  const body = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Error(body.error ?? `The server answered ${response.status}.`);
}

const RETRY_MS = 3000;

/** Fetches again whenever the address changes. `refreshMs` says, of each answer, how soon to ask again. */
export function useApi<T>(target: Endpoint<T> | undefined, refreshMs?: (data: T) => number | undefined): Resource<T> {
  const url = target?.url;
  const [state, setState] = useState<{ url?: string; data?: T; error?: string }>({});
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    if (url === undefined) return;
    const controller = new AbortController();
    let timer: number | undefined;
    const load = async (last?: T): Promise<void> => {
      const began = performance.now();
      const next = await get<T>({ url }, controller.signal).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ data: last, error: error.message }),
      );
      if (controller.signal.aborted) return;
      setState({ url, ...next });
      const wanted = next.data === undefined ? undefined : refreshMs?.(next.data);
      if (wanted === undefined) return;
      // Slow responses are polled less often, so that watching a large run does not slow its tasks.
      const wait = Math.max(next.error ? RETRY_MS : wanted, (performance.now() - began) * 4);
      const whenSeen = (): void => {
        if (!document.hidden) void load(next.data);
        else document.addEventListener('visibilitychange', whenSeen, { once: true, signal: controller.signal });
      };
      timer = window.setTimeout(whenSeen, wait);
    };
    void load();
    return () => {
      controller.abort();
      window.clearTimeout(timer);
    };
  }, [url, attempt]);

  const fresh = state.url === url;
  return {
    data: state.url?.split('?')[0] === url?.split('?')[0] ? state.data : undefined,
    error: fresh ? state.error : undefined,
    loading: !fresh,
    reload: () => setAttempt((count) => count + 1),
  };
}
