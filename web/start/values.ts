import type { EarlierRequest, JobForm, OutFormat, RunView, StartRequest } from '../../server/api.ts';
import { givenOptions, type Options } from '../components/reader-options.tsx';

export interface Values {
  /** What is typed in each field, by `input NAME`, `param NAME`, `out` or `outFormat`. */
  readonly fields: Readonly<Record<string, string>>;
  readonly options: Readonly<Record<string, Options>>;
}

export interface Earlier {
  readonly run: RunView;
  readonly request: EarlierRequest;
}

/** An earlier run's output is not filled in, since running again would replace it. */
export function firstValues(job: JobForm, earlier?: Earlier): Values {
  const fields = Object.fromEntries([
    ...job.inputs.map((input) => [
      `input ${input.name}`,
      (earlier?.request.inputs[input.name] ?? input.default ?? []).join('\n'),
    ]),
    ...job.params.map((param) => [`param ${param.name}`, asText(earlier?.run.params[param.name] ?? param.default)]),
  ]);
  const options = Object.entries(earlier?.request.options ?? {}).map(([name, each]) => [name, asTexts(each)]);
  return { fields, options: Object.fromEntries(options) };
}

/** Leaves out what is empty or as the job has it. */
export function requestOf(job: JobForm, { fields, options }: Values): StartRequest {
  const inputs = job.inputs.flatMap(({ name }) => {
    const uris = linesOf(fields[`input ${name}`] ?? '');
    return uris.length > 0 ? [[name, uris]] : [];
  });
  const params = job.params.flatMap((param) => {
    const text = fields[`param ${param.name}`] ?? '';
    return text === '' || text === asText(param.default) ? [] : [[param.name, text]];
  });
  const out = fields.out?.trim();
  return {
    job: job.id,
    inputs: Object.fromEntries(inputs),
    options: givenOptions(options),
    params: Object.fromEntries(params),
    ...(out && { out, outFormat: fields.outFormat as OutFormat | undefined }),
  };
}

/** The same request, for a POSIX shell. */
export function commandOf(job: JobForm, request: StartRequest, stage?: string | null): string {
  const { inputs, options, params, out, outFormat } = request;
  const flags = [
    ...Object.entries(inputs).flatMap(([name, uris]) => uris.map((uri) => `--input ${quote(`${name}=${uri}`)}`)),
    ...Object.entries(options).flatMap(([name, each]) => {
      return Object.entries(each).map(([key, text]) => `--option ${quote(`${name}.${key}=${text}`)}`);
    }),
    ...Object.entries(params).map(([name, text]) => `--param ${quote(`${name}=${text}`)}`),
    ...Object.entries({ out, 'out-format': outFormat, stage }).flatMap(([flag, text]) =>
      text ? `--${flag} ${quote(text)}` : [],
    ),
  ];
  return [`pintail run ${quote(job.reference)}`, ...flags].join(' \\\n  ');
}

export function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

export function asTexts(values: Readonly<Record<string, unknown>>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, asText(value)]));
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
