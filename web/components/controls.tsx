import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { send } from '../lib/http.ts';
import { Notice } from './states.tsx';

interface ControlProps<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => void;
}

export interface Choice<T extends string = string> {
  readonly value: T;
  readonly label: string;
}

type ChoiceProps<T extends string> = ControlProps<T> & { readonly choices: readonly Choice<T>[] };

export function Select<T extends string>({ label, value, choices, onChange }: ChoiceProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="control">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value}>
            {choice.label}
          </option>
        ))}
      </select>
    </div>
  );
}

/** For two or three short choices. */
export function Segmented<T extends string>({ label, value, choices, onChange }: ChoiceProps<T>): JSX.Element {
  const name = useId();
  return (
    <div class="control" role="radiogroup" aria-label={label}>
      <span>{label}</span>
      <div class="segmented">
        {choices.map((choice) => (
          <label key={choice.value}>
            <input type="radio" name={name} checked={choice.value === value} onChange={() => onChange(choice.value)} />
            {choice.label}
          </label>
        ))}
      </div>
    </div>
  );
}

export function Switch({ label, value, onChange }: ControlProps<boolean>): JSX.Element {
  return (
    <label class="control">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

type NumberProps = ControlProps<number> & { readonly min?: number; readonly max?: number; readonly step?: number };

/** Reports a number once it is entered. Anything else puts the last one back. */
export function NumberField({ label, value, onChange, min, max, step }: NumberProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const commit = (input: HTMLInputElement): void => {
    setDraft(undefined);
    if (input.checkValidity()) onChange(input.valueAsNumber);
  };
  return (
    <label class="control">
      {label}
      <input
        type="number"
        required
        {...{ min, max, step: step ?? 'any', value: draft ?? value }}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onChange={(event) => commit(event.currentTarget)}
      />
    </label>
  );
}

/** Fetches a file and saves it. A plain link would hide the server's reason for refusing. */
export function DownloadButton({ label, url, name }: { label: string; url: string; name: string }): JSX.Element {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  const download = async (): Promise<void> => {
    setState({ busy: true });
    try {
      save(await (await send(url)).blob(), name);
      setState({});
    } catch (error) {
      setState({ error: (error as Error).message });
    }
  };
  return (
    <>
      <button type="button" disabled={state.busy} onClick={download}>
        {state.busy && <span class="spinner" />}
        {label}
      </button>
      {state.error && <Notice tone="error">{state.error}</Notice>}
    </>
  );
}

export function save(blob: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  window.setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
