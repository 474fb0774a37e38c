import { useEffect, useState } from 'preact/hooks';

/** All of a page's state is in the address, after the `#`, so that any view can be reloaded or bookmarked. */
export interface Location {
  readonly path: readonly string[];
  readonly query: URLSearchParams;
}

export type Query = Readonly<Record<string, string | number | boolean | null | undefined>>;

const listeners = new Set<() => void>();
let current = parse(window.location.hash);

window.addEventListener('hashchange', () => publish(parse(window.location.hash)));

export function useLocation(): Location {
  const [, setSeen] = useState(current);
  useEffect(() => {
    const listener = (): void => setSeen(current);
    listeners.add(listener);
    listener();
    return () => void listeners.delete(listener);
  }, []);
  return current;
}

/** One value of the address's query. The fallback is left out of the address. */
export function useQueryState(key: string, fallback = ''): [string, (value: string) => void] {
  const value = useLocation().query.get(key) ?? fallback;
  return [value, (next) => setQuery({ [key]: next === fallback ? null : next })];
}

export function href(path: readonly string[], query: Query | URLSearchParams = {}): string {
  return `#/${withQuery(path, query)}`;
}

export function navigate(path: readonly string[], query?: Query): void {
  window.location.hash = href(path, query);
}

/** Changes the given keys, and removes those that are null. Back then leaves the page, not the last control. */
export function setQuery(changes: Query): void {
  const query = toParams({ ...Object.fromEntries(current.query), ...changes });
  try {
    window.history.replaceState(null, '', href(current.path, query));
  } catch {
    // Mail previews forbid `replaceState`, and Safari limits its rate. The control must work regardless.
  }
  publish({ path: current.path, query });
}

export function withQuery(path: readonly string[], query: Query | URLSearchParams): string {
  const search = String(query instanceof URLSearchParams ? query : toParams(query));
  return path.map(encodeURIComponent).join('/') + (search && `?${search}`);
}

function toParams(query: Query): URLSearchParams {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
  return new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
}

function publish(location: Location): void {
  current = location;
  for (const listener of listeners) listener();
}

function parse(hash: string): Location {
  const [, path = '', search] = /^#?([^?]*)(.*)$/s.exec(hash) ?? [];
  return { path: path.split('/').filter(Boolean).map(decode), query: new URLSearchParams(search) };
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
