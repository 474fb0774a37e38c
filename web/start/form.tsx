import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { JobForm } from '../../server/api.ts';
import { Card } from '../components/layout.tsx';
import { ReaderOptionFields } from '../components/reader-options.tsx';
import { Notice } from '../components/states.tsx';
import { api } from '../lib/api.ts';
import { post, useApi } from '../lib/http.ts';
import { navigate } from '../lib/location.ts';
import { InputField, OutputFields, ParamField } from './fields.tsx';
import { commandOf, type Earlier, firstValues, requestOf } from './values.ts';

export function Form({ job, earlier }: { job: JobForm; earlier?: Earlier }): JSX.Element {
  const [values, setValues] = useState(() => firstValues(job, earlier));
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  const stage = useApi(api.about()).data?.stage;
  const request = requestOf(job, values);
  const bind = (key: string): { value: string; onChange: (value: string) => void } => ({
    value: values.fields[key] ?? '',
    onChange: (value) => setValues((others) => ({ ...others, fields: { ...others.fields, [key]: value } })),
  });
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    setState({ busy: true });
    try {
      navigate(['runs', (await post(api.start(), request)).id]);
    } catch (error) {
      setState({ error: (error as Error).message });
    }
  };
  return (
    <div class="columns start">
      <form class="card" onSubmit={submit}>
        {job.inputs.length > 0 && (
          <fieldset>
            <legend>Inputs</legend>
            {job.inputs.map((input) => (
              <InputField key={input.name} input={input} {...bind(`input ${input.name}`)}>
                <ReaderOptionFields
                  options={values.options[input.name] ?? {}}
                  onChange={(options) =>
                    setValues({ ...values, options: { ...values.options, [input.name]: options } })
                  }
                />
              </InputField>
            ))}
          </fieldset>
        )}
        {job.params.length > 0 && (
          <fieldset>
            <legend>Parameters</legend>
            {job.params.map((param) => (
              <ParamField key={param.name} param={param} {...bind(`param ${param.name}`)} />
            ))}
          </fieldset>
        )}
        <fieldset>
          <legend>Output</legend>
          <OutputFields out={bind('out')} format={bind('outFormat')} />
        </fieldset>
        {state.error && <Notice tone="error">{state.error}</Notice>}
        <div class="row">
          <button type="submit" class="primary" disabled={state.busy}>
            {state.busy && <span class="spinner" />}
            {stage ? `Run on AWS, stage ${stage}` : 'Run'}
          </button>
        </div>
      </form>
      <Card title="The same, in a terminal">
        <pre>{commandOf(job, request, stage)}</pre>
      </Card>
    </div>
  );
}
