import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { JSX } from 'preact';
import { type MutableRef, useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { complete, type Scope } from './complete.ts';
import { DUCKDB } from './dialect.ts';
import { locateError, withoutPointer } from './locate-error.ts';

export interface Failure {
  /** The query that failed: the editor's text, or the part of it that was selected. */
  readonly sql: string;
  readonly message: string;
}

export interface EditorHandle {
  /** The selection, or else all the text. */
  query(): string;
  /** Replaces the selection. */
  insert(text: string): void;
  /** Replaces all the text, as a step that can be undone. */
  replace(text: string): void;
}

interface EditorProps {
  readonly handle: MutableRef<EditorHandle | undefined>;
  readonly scope: Scope;
  readonly failure: Failure | undefined;
  readonly onChange: (sql: string) => void;
  readonly onRun: () => void;
  readonly onExplain: () => void;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: '#0b6770', fontWeight: '600' },
  { tag: [tags.standard(tags.name), tags.typeName], color: '#5054b8' },
  { tag: tags.string, color: '#a8480f' },
  { tag: [tags.number, tags.bool, tags.null, tags.special(tags.name)], color: '#b02f66' },
  { tag: tags.comment, color: '#5a6b76', fontStyle: 'italic' },
]);

/** CodeMirror owns the text. It starts as the draft's, and each change is reported. */
export function Editor(props: EditorProps): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>();
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const editor = createEditor(parent.current as HTMLElement, latest);
    view.current = editor;
    props.handle.current = handleOf(editor);
    editor.focus();
    return () => editor.destroy();
  }, []);

  const { failure } = props;
  useEffect(() => {
    if (view.current) mark(view.current, failure);
  }, [failure?.sql, failure?.message]);

  return <div class="editor" ref={parent} />;
}

function createEditor(parent: HTMLElement, props: { readonly current: EditorProps }): EditorView {
  const calling =
    (name: 'onRun' | 'onExplain') =>
    (editor: EditorView): boolean => {
      closeCompletion(editor);
      props.current[name]();
      return true;
    };
  const { sql } = props.current.scope.draft;
  return new EditorView({
    parent,
    doc: sql,
    selection: { anchor: sql.replaceAll('\r\n', '\n').length },
    extensions: [
      // Tab only takes a completion, so that it can still leave the editor.
      keymap.of([
        { key: 'Mod-Enter', run: calling('onRun'), shift: calling('onExplain') },
        { key: 'Tab', run: acceptCompletion },
      ]),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      autocompletion({ override: [(context) => complete(context, props.current.scope)], icons: false }),
      [DUCKDB.extension, syntaxHighlighting(COLOURS), lineNumbers(), history(), bracketMatching(), closeBrackets()],
      placeholder("SELECT city, sum(amount) FROM 'sales/*.csv' GROUP BY ALL"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Query' }),
      EditorView.updateListener.of(
        ({ docChanged, state }) => docChanged && props.current.onChange(state.doc.toString()),
      ),
    ],
  });
}

function handleOf(editor: EditorView): EditorHandle {
  return {
    query() {
      const { from, to } = editor.state.selection.main;
      return from === to ? editor.state.doc.toString() : editor.state.sliceDoc(from, to);
    },
    insert(text) {
      const { from } = editor.state.selection.main;
      const space = /[^\s(.]/.test(editor.state.sliceDoc(Math.max(from - 1, 0), from)) ? ' ' : '';
      editor.dispatch(editor.state.replaceSelection(space + text));
      editor.focus();
    },
    replace(text) {
      const insert = editor.state.toText(text);
      editor.dispatch({
        changes: { from: 0, to: editor.state.doc.length, insert },
        selection: { anchor: insert.length },
      });
      editor.focus();
    },
  };
}

function mark(editor: EditorView, failure: Failure | undefined): void {
  const sql = failure?.sql.replaceAll('\r\n', '\n') ?? '';
  const start = editor.state.doc.toString().indexOf(sql);
  const span = failure && start >= 0 ? locateError(sql, failure.message) : undefined;
  if (!failure || !span) {
    editor.dispatch(setDiagnostics(editor.state, []));
    return;
  }
  const [from, to] = [start + span.from, start + span.to];
  editor.dispatch(
    setDiagnostics(editor.state, [{ from, to, severity: 'error', message: withoutPointer(failure.message) }]),
    {
      effects: EditorView.scrollIntoView(from),
    },
  );
}
