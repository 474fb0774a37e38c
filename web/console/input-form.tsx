import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ReaderOptionFields } from '../components/reader-options.tsx';
import { Notice } from '../components/states.tsx';
import type { DraftInput } from './draft.ts';

interface InputFormProps {
  /** Has no name if it is new. */
  readonly input: DraftInput;
  readonly taken: readonly string[];
  readonly onSave: (input: DraftInput) => void;
  readonly onRemove: () => void;
  readonly onClose: () => void;
}

export function InputForm({ input, taken, onSave, onRemove, onClose }: InputFormProps): JSX.Element {
  const [value, setValue] = useState(input);
  const first = useRef<HTMLInputElement>(null);
  useEffect(() => first.current?.focus(), []);
  const name = value.name.trim();
  const isTaken = taken.some((other) => other.toLowerCase() === name.toLowerCase());
  const submit = (event: Event): void => {
    event.preventDefault();
    onSave({ ...value, name });
  };
  return (
    <form class="input-form" onSubmit={submit}>
      <label>
        Name in SQL
        <input
          ref={first}
          type="text"
          value={value.name}
          spellcheck={false}
          onInput={(event) => setValue({ ...value, name: event.currentTarget.value })}
        />
      </label>
      <label>
        Files
        <textarea
          value={value.uris}
          spellcheck={false}
          placeholder="A file, folder, glob or s3:// prefix; one a line"
          onInput={(event) => setValue({ ...value, uris: event.currentTarget.value })}
        />
      </label>
      <ReaderOptionFields options={value.options} onChange={(options) => setValue({ ...value, options })} />
      {isTaken && <Notice tone="error">Another input has that name.</Notice>}
      <div class="row">
        <button type="submit" class="primary" disabled={isTaken || name === '' || value.uris.trim() === ''}>
          Save
        </button>
        <button type="button" onClick={onClose}>
          Close
        </button>
        {input.name !== '' && (
          <button type="button" onClick={onRemove}>
            Remove
          </button>
        )}
      </div>
    </form>
  );
}
