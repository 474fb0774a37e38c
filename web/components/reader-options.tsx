import type { JSX } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { ReaderOptions } from '../../server/api.ts';

/** One input's reader options, as typed. */
export type Options = Readonly<Record<string, string>>;

/** An option's choices, or an example of its value. */
const HINTS: Readonly<Record<string, string | readonly string[]>> = {
  delimiter: '; or tab',
  header: ['false', 'true'],
  skip: 'lines above the header',
  null: 'NA,-9999',
  types: 'zip:text,price:decimal(9,2)',
  columns: 'a,b or a:int,b:text',
  allText: ['true', 'false'],
  badRows: ['skip', 'fail'],
  encoding: 'windows-1252',
  decimal: ['comma', 'point'],
  dateFormat: 'dmy, mdy or %Y%m%d',
  format: ['csv', 'json', 'jsonl', 'parquet', 'text', 'hive'],
  quote: "' or none",
  escape: 'backslash',
  comment: '#',
  trim: ['false', 'true'],
  blankRows: ['keep', 'skip'],
  repeatedHeaders: ['skip', 'keep'],
  padRows: ['true', 'false'],
  file: '*.csv',
  filename: 'true, or a name for the column',
  hive: ['false', 'true'],
  unsigned: ['true', 'false'],
} satisfies { [Key in keyof ReaderOptions]: string | readonly string[] };

/** Leaves out the options that have no value yet. */
export function givenOptions(byInput: Readonly<Record<string, Options>>): Record<string, Options> {
  const inputs = Object.entries(byInput).flatMap(([name, options]) => {
    const given = Object.entries(options).filter(([, text]) => text !== '');
    return given.length > 0 ? [[name, Object.fromEntries(given)]] : [];
  });
  return Object.fromEntries(inputs);
}

export function ReaderOptionFields(props: { options: Options; onChange: (options: Options) => void }): JSX.Element {
  const { options, onChange } = props;
  const element = useRef<HTMLDivElement>(null);
  const [added, setAdded] = useState(0);
  useEffect(() => {
    if (added > 0) [...(element.current?.querySelectorAll<HTMLElement>('label > :last-child') ?? [])].at(-1)?.focus();
  }, [added]);
  const add = (menu: HTMLSelectElement): void => {
    const hint = HINTS[menu.value];
    onChange({ ...options, [menu.value]: typeof hint === 'object' ? (hint[0] ?? '') : '' });
    setAdded(added + 1);
    menu.value = '';
  };
  return (
    <div class="reader-options" ref={element}>
      {Object.entries(options).map(([name, value]) => (
        <div key={name}>
          <OptionField name={name} value={value} onChange={(text) => onChange({ ...options, [name]: text })} />
          <button
            type="button"
            class="icon"
            title="Remove this option"
            onClick={() => onChange(Object.fromEntries(Object.entries(options).filter(([other]) => other !== name)))}
          >
            ×
          </button>
        </div>
      ))}
      <select aria-label="Add a reader option" onChange={(event) => add(event.currentTarget)}>
        <option value="">+ Reader option</option>
        {Object.keys(HINTS).map((name) => !(name in options) && <option key={name}>{name}</option>)}
      </select>
    </div>
  );
}

function OptionField(props: { name: string; value: string; onChange: (value: string) => void }): JSX.Element {
  const { name, value, onChange } = props;
  const id = useId();
  const hint = HINTS[name];
  const onInput = (event: { currentTarget: { value: string } }): void => onChange(event.currentTarget.value);
  return (
    <label for={id}>
      <span>{name}</span>
      {typeof hint === 'object' ? (
        <select id={id} aria-label={name} value={value} onChange={onInput}>
          {[...new Set([...hint, value])].map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input id={id} type="text" value={value} placeholder={hint} spellcheck={false} onInput={onInput} />
      )}
    </label>
  );
}
