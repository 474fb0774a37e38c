import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { inputUri } from '../client/paths.ts';
import { UsageError } from '../shared/errors.ts';
import { parseRequest, type RequestInput } from '../shared/job/request.ts';
import { sameName } from '../shared/sql/names.ts';
import { interruptible } from './interrupt.ts';

/** The path that `-i -` stands for. DuckDB queries name standard input the same way. */
const STDIN = '/dev/stdin';

/** Each `--input` as a name and an absolute URI. */
export function inputPairs(texts: readonly string[]): [string, string][] {
  const inputs = texts.map((text) => {
    const [given, uri] = splitName(text);
    const name = given ?? nameOf(text);
    return { text, name, isNamed: given !== undefined, uri: uri === '-' ? STDIN : inputUri(uri, `--input ${name}`) };
  });
  for (const input of inputs.filter(({ isNamed }) => !isNamed)) {
    const other = inputs.find(({ name, uri }) => sameName(name, input.name) && uri !== input.uri);
    if (!other) continue;
    throw new UsageError(
      `--input ${input.text} and ${other.text} would both be called ${input.name}. Write each as NAME=URI.`,
    );
  }
  return inputs.map(({ name, uri }) => [name, uri]);
}

/** Splits `[NAME=]URI`. In `data/year=2020`, what stands before the `=` is no name. */
export function splitName(text: string): [name: string | undefined, uri: string] {
  const [, name, uri = text] = /^([^=/\\]+)=(.*)$/s.exec(text) ?? [];
  return [name, uri];
}

/** `data/sales-2020.csv.gz` is `sales_2020`. A glob or a Hive folder takes the name of the folder above it. */
function nameOf(uri: string): string {
  if (uri === '-') return 'stdin';
  const stems = uri.split(/[/\\]/).map((part) => part.split('.')[0] ?? '');
  const stem = stems.findLast((each) => /[\p{L}\d]/u.test(each) && !/[*?[{=:]/.test(each));
  if (stem === undefined || uri.startsWith('=')) {
    throw new UsageError(`--input ${uri}: write it as NAME=URI, as in sales=data/sales.csv.`);
  }
  return stem.replace(/[^\p{L}\p{M}\d_]+/gu, '_');
}

/** Tasks read their input more than once, so standard input is kept in a file while `use` runs. */
export async function withStandardInput<T>(
  request: RequestInput,
  use: (request: RequestInput, readsStandardInput: boolean) => Promise<T>,
): Promise<T> {
  const inputs = Object.entries(parseRequest(request).inputs);
  if (!inputs.some(([, uris]) => uris.includes(STDIN))) return use(request, false);
  if (process.stdin.readableEnded) throw new UsageError('Standard input can hold the query or an input, but not both.');
  const folder = await mkdtemp(join(tmpdir(), 'pintail-'));
  const file = join(folder, 'stdin');
  try {
    await interruptible((signal) => pipeline(process.stdin, createWriteStream(file), { signal }));
    const spooled = inputs.map(([name, uris]) => [name, uris.map((uri) => (uri === STDIN ? file : uri))]);
    return await use({ ...request, inputs: Object.fromEntries(spooled) }, true);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
