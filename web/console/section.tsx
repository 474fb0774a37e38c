import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { api } from '../lib/api.ts';
import { get, useApi } from '../lib/http.ts';
import { navigate, useLocation } from '../lib/location.ts';
import { type Draft, requestOf, useDraft, withEarlier } from './draft.ts';
import { Editor, type EditorHandle } from './editor.tsx';
import { History } from './history.tsx';
import { Output, RunLine } from './output.tsx';
import { SourceList } from './sources.tsx';
import { parametersOf } from './tokens.ts';
import { useQuery } from './use-query.ts';

const MODIFIER = /Mac|iP/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

export function ConsoleSection(): JSX.Element {
  const { query: address } = useLocation();
  const id = address.get('run') ?? '';
  const [draft, change] = useDraft();
  const editor = useRef<EditorHandle>();
  const sources = useApi(api.sources());
  const query = useQuery(id, (run) => {
    change({ run });
    navigate(['sql'], { run, tab: address.get('tab') });
  });

  useEffect(() => {
    document.title = 'SQL · Pintail';
  }, []);
  // A run that is opened from the history, a link or the Back button brings its query with it.
  useEffect(() => {
    if (id === '' || id === draft.run) return;
    const left = new AbortController();
    get(api.request(id), left.signal).then(
      (request) => {
        change(withEarlier(draft, id, request));
        editor.current?.replace(request.sql ?? '');
      },
      () => {},
    );
    return () => left.abort();
  }, [id]);

  const run = (sql = editor.current?.query() ?? ''): void => void query.start(requestOf(draft, sql));
  const explain = (): void => void query.explain(requestOf(draft, editor.current?.query() ?? ''));
  const preview = (source: string): void => {
    const sql = `FROM ${source}\nLIMIT 100`;
    editor.current?.replace(sql);
    run(sql);
  };
  return (
    <div class="console">
      <div class="stack">
        <section class="card query">
          <h1 class="unseen">SQL console</h1>
          <Editor
            handle={editor}
            scope={{ draft, sources: sources.data }}
            failure={query.failure}
            onChange={(sql) => change({ sql })}
            onRun={run}
            onExplain={explain}
          />
          <Parameters draft={draft} onChange={(params) => change({ params })} onRun={run} />
          <div class="toolbar">
            <button type="button" class="primary" disabled={query.isBusy || !draft.sql.trim()} onClick={() => run()}>
              Run <kbd>{MODIFIER} ↵</kbd>
            </button>
            <button
              type="button"
              disabled={query.isBusy || !draft.sql.trim()}
              title={`${MODIFIER}+Shift+Enter`}
              onClick={explain}
            >
              Explain
            </button>
            {query.isBusy && (
              <button type="button" onClick={query.cancel}>
                Cancel
              </button>
            )}
            <RunLine query={query} />
          </div>
        </section>
        <Output query={query} />
      </div>
      <aside class="stack">
        <SourceList
          draft={draft}
          sources={sources}
          onInputs={(inputs) => change({ inputs })}
          onInsert={(text) => editor.current?.insert(text)}
          onPreview={preview}
        />
        <History current={id} status={query.run?.status} />
      </aside>
    </div>
  );
}

/** A field for each `$name` in the query. */
function Parameters(props: {
  draft: Draft;
  onChange: (params: Draft['params']) => void;
  onRun: () => void;
}): JSX.Element | null {
  const { sql, params } = props.draft;
  const names = parametersOf(sql);
  if (names.length === 0) return null;
  return (
    <div class="controls parameters">
      {names.map((name) => (
        <label key={name} class="control">
          <code>${name}</code>
          <input
            type="text"
            value={Object.hasOwn(params, name) ? params[name] : ''}
            onInput={(event) => props.onChange({ ...params, [name]: event.currentTarget.value })}
            onKeyDown={(event) => event.key === 'Enter' && props.onRun()}
          />
        </label>
      ))}
    </div>
  );
}
