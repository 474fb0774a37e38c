import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { JobForm, OutFormat } from '../../server/api.ts';
import { asText } from './values.ts';

interface Bound {
  readonly value: string;
  readonly onChange: (value: string) => void;
}

export function InputField(
  props: Bound & { input: JobForm['inputs'][number]; children: ComponentChildren },
): JSX.Element {
  const { input, value, onChange, children } = props;
  const id = useId();
  return (
    <Field id={id} name={input.name} kind={input.optional ? 'optional' : ''} help={input.description} after={children}>
      <textarea
        {...{ id, value, 'aria-describedby': `${id}-help` }}
        required={!input.optional}
        rows={value.split('\n').length}
        spellcheck={false}
        placeholder="A file, folder, glob or s3:// prefix; one a line"
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </Field>
  );
}

export function ParamField({ param, value, onChange }: Bound & { param: JobForm['params'][number] }): JSX.Element {
  const { name, type, required, description } = param;
  const id = useId();
  const common = { id, 'aria-describedby': `${id}-help` };
  const onInput = (event: { currentTarget: { value: string } }): void => onChange(event.currentTarget.value);
  const choices = type === 'boolean' ? ['true', 'false'] : param.choices;
  const control = (): JSX.Element => {
    if (type === 'boolean' && param.default !== undefined) {
      return (
        <input
          {...common}
          type="checkbox"
          checked={value === 'true'}
          onChange={(event) => onChange(String(event.currentTarget.checked))}
        />
      );
    }
    if (choices) {
      return (
        <select {...{ ...common, value, required }} onChange={onInput}>
          {[...(param.default === undefined ? [''] : []), ...choices].map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      );
    }
    const typed = { ...common, value, required, onInput, placeholder: asText(param.default) };
    if (type === 'number' || type === 'integer')
      return <input {...typed} type="number" step={type === 'integer' ? 1 : 'any'} />;
    return type === 'date' ? <input {...typed} type="date" /> : <input {...typed} type="text" />;
  };
  const kind = [type.endsWith('[]') && 'separated by commas', !required && param.default === undefined && 'optional'];
  return (
    <Field id={id} name={name} kind={kind.filter(Boolean).join(', ')} help={description}>
      {control()}
    </Field>
  );
}

const OUT_FORMATS: Readonly<Record<OutFormat, string>> = {
  parquet: 'Parquet',
  csv: 'CSV',
  jsonl: 'JSON Lines',
  xlsx: 'Excel',
};

export function OutputFields({ out, format }: { out: Bound; format: Bound }): JSX.Element {
  const id = useId();
  const help =
    'each table goes to a folder of its own there, and replaces its earlier output. Results are kept with the run either way.';
  return (
    <>
      <Field id={id} name="out" kind="optional" help={help}>
        <input
          {...{ id, value: out.value, 'aria-describedby': `${id}-help` }}
          type="text"
          spellcheck={false}
          placeholder="A folder or s3:// prefix"
          onInput={(event) => out.onChange(event.currentTarget.value)}
        />
      </Field>
      {out.value.trim() !== '' && (
        <Field id={`${id}-format`} name="format" kind="" help="">
          <select
            id={`${id}-format`}
            value={format.value || 'parquet'}
            onChange={(event) => format.onChange(event.currentTarget.value)}
          >
            {Object.entries(OUT_FORMATS).map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
        </Field>
      )}
    </>
  );
}

function Field(props: {
  id: string;
  name: string;
  kind: string;
  help: string;
  children: ComponentChildren;
  after?: ComponentChildren;
}): JSX.Element {
  const { id, name, kind, help, children, after } = props;
  return (
    <div class="field">
      <div>
        <label for={id}>{name}</label>
        <div class="caption">{kind}</div>
      </div>
      <div>
        {children}
        <p id={`${id}-help`} class="caption">
          {help}
        </p>
        {after}
      </div>
    </div>
  );
}
