import type { ComponentChildren, JSX } from 'preact';
import type { Resource } from '../lib/http.ts';

export function Notice(props: { tone?: 'error' | 'warning' | 'info'; children: ComponentChildren }): JSX.Element {
  const { tone = 'info', children } = props;
  return (
    <div class={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'note'}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

export function Loading(): JSX.Element {
  return (
    <div class="empty loading" role="status">
      <span class="spinner" /> Loading…
    </div>
  );
}

/** Shows a resource's data, or else that it is loading or why it failed. */
export function Loaded<T>(props: { resource: Resource<T>; children: (data: T) => ComponentChildren }): JSX.Element {
  const { data, error, loading, reload } = props.resource;
  return (
    <div class="stack" aria-busy={loading} data-stale={loading && data !== undefined}>
      {error && (
        <Notice tone="error">
          <span>{error}</span>
          <button type="button" onClick={reload}>
            Try again
          </button>
        </Notice>
      )}
      {data === undefined ? !error && <Loading /> : props.children(data)}
    </div>
  );
}
