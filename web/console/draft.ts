import { useEffect, useState } from 'preact/hooks';
import type { EarlierRequest, QueryRequest } from '../../server/api.ts';
import { givenOptions, type Options } from '../components/reader-options.tsx';
import { asTexts, linesOf } from '../start/values.ts';
import { parametersOf } from './tokens.ts';

export interface DraftInput {
  readonly name: string;
  /** One on each line. */
  readonly uris: string;
  readonly options: Options;
}

/** What is typed in the console. The browser keeps it between visits. */
export interface Draft {
  readonly version: 1;
  readonly sql: string;
  readonly inputs: readonly DraftInput[];
  readonly params: Readonly<Record<string, string>>;
  /** The run that it was last run as, or loaded from. */
  readonly run: string;
}

const KEY = 'pintail.console';
const EMPTY: Draft = { version: 1, sql: '', inputs: [], params: {}, run: '' };

export function useDraft(): [Draft, (changes: Partial<Draft>) => void] {
  const [draft, setDraft] = useState(load);
  useEffect(() => {
    try {
      localStorage.setItem(KEY, JSON.stringify(draft));
    } catch {
      // Storage is full or switched off. The console works without it.
    }
  }, [draft]);
  return [draft, (changes) => setDraft((current) => ({ ...current, ...changes }))];
}

function load(): Draft {
  try {
    const stored = JSON.parse(localStorage.getItem(KEY) ?? '{}') as Partial<Draft>;
    return stored.version === EMPTY.version ? { ...EMPTY, ...stored } : EMPTY;
  } catch {
    return EMPTY;
  }
}

/** The draft with an earlier run's query. Inputs that the run did not have stay. */
export function withEarlier(draft: Draft, run: string, { sql = '', inputs, options, params }: EarlierRequest): Draft {
  const its = Object.entries(inputs).map(([name, uris]) => ({
    name,
    uris: uris.join('\n'),
    options: asTexts(options[name] ?? {}),
  }));
  const others = draft.inputs.filter(
    ({ name }) => !its.some((input) => input.name.toLowerCase() === name.toLowerCase()),
  );
  return { ...draft, run, sql, inputs: [...others, ...its], params: { ...draft.params, ...asTexts(params) } };
}

/** `sql` may be a part of the draft's. Only the inputs whose names it holds are sent, so a broken one spoils no other query. */
export function requestOf({ inputs, params }: Draft, sql: string): QueryRequest {
  const used = inputs.filter(({ name }) => sql.toLowerCase().includes(name.toLowerCase().split(/["'.]/)[0] ?? ''));
  return {
    sql,
    inputs: Object.fromEntries(used.map(({ name, uris }) => [name, linesOf(uris)])),
    options: givenOptions(Object.fromEntries(used.map(({ name, options }) => [name, options]))),
    params: Object.fromEntries(parametersOf(sql).flatMap((name) => (params[name] ? [[name, params[name]]] : []))),
  };
}
