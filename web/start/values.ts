import type { JobForm, RunView, StartRequest } from '../../server/api.ts';

/** What is typed in each field, by `input NAME` or `param NAME`. */
export type Values = Readonly<Record<string, string>>;

export function firstValues(job: JobForm, earlier?: RunView): Values {
  // A folder of tables is recorded once for each: `f1.races`, `f1.results`.
  const uris = (name: string): readonly string[] =>
    earlier?.inputs.find((input) => `${input.name}.`.startsWith(`${name}.`))?.uris ?? [];
  return Object.fromEntries([
    ...job.inputs.map(({ name }) => [`input ${name}`, uris(name).join('\n')]),
    ...job.params.map((param) => [`param ${param.name}`, asText(earlier?.params[param.name] ?? param.default)]),
  ]);
}

/** Leaves out what is empty or as the job has it. */
export function requestOf(job: JobForm, values: Values): StartRequest {
  const inputs = job.inputs.flatMap(({ name }) => {
    const uris = (values[`input ${name}`] ?? '').split('\n').flatMap((line) => line.trim() || []);
    return uris.length > 0 ? [[name, uris]] : [];
  });
  const params = job.params.flatMap((param) => {
    const text = values[`param ${param.name}`] ?? '';
    return text === '' || text === asText(param.default) ? [] : [[param.name, text]];
  });
  return { job: job.id, inputs: Object.fromEntries(inputs), params: Object.fromEntries(params) };
}

/** The same request, for a POSIX shell. */
export function commandOf(job: JobForm, { inputs, params }: StartRequest, stage?: string | null): string {
  const flags = [
    ...Object.entries(inputs).flatMap(([name, uris]) => uris.map((uri) => `--input ${quote(`${name}=${uri}`)}`)),
    ...Object.entries(params).map(([name, text]) => `--param ${quote(`${name}=${text}`)}`),
    ...(stage ? [`--stage ${quote(stage)}`] : []),
  ];
  return [`pintail run ${quote(job.reference)}`, ...flags].join(' \\\n  ');
}

/** As `--param` takes it. */
export function asText(value: unknown): string {
  if (value === undefined || value === null) return '';
  const isPlain = (item: unknown): boolean => typeof item !== 'object' && /^[^\s,]([^,]*[^\s,])?$/.test(String(item));
  if (Array.isArray(value) && value.every(isPlain)) return value.join(',');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function quote(word: string): string {
  return /^[\w=/.,:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
