import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { JobForm } from '../../server/api.ts';
import { asText } from './values.ts';

interface Bound {
  readonly value: string;
  readonly onChange: (value: string) => void;
}

export function InputField({ input, value, onChange }: Bound & { input: JobForm['inputs'][number] }): JSX.Element {
  const id = useId();
  return (
    <Field id={id} name={input.name} kind={input.optional ? 'optional' : ''} help={input.description}>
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

function Field(props: {
  id: string;
  name: string;
  kind: string;
  help: string;
  children: ComponentChildren;
}): JSX.Element {
  const { id, name, kind, help, children } = props;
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
      </div>
    </div>
  );
}
