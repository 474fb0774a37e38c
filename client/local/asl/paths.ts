/** Paths such as `$.a.b` into a state's input and `$$.a.b` into the context, and the templates that hold them. */
import type { Template } from './definition.ts';

/** As on AWS, no `Retry` or `Catch` handles it. */
export class StatesRuntimeError extends Error {
  override readonly name = 'States.Runtime';
}

const FORMAT = /^States\.Format\('(.*)', (\$\S*)\)$/;

export function select(path: string, input: unknown, context: object): unknown {
  const [root, ...keys] = path.split('.');
  if (root !== '$' && root !== '$$') throw new StatesRuntimeError(`${path} is not a path.`);
  const start = root === '$' ? input : context;
  const value = keys.reduce((parent, key) => (parent as Template | undefined)?.[key], start);
  if (value === undefined) throw new StatesRuntimeError(`The state's input has no ${path}.`);
  return value;
}

/** `input`, with `result` at `path`. */
export function insert(path: string, input: unknown, result: unknown): unknown {
  const put = (parent: unknown, [key, ...rest]: readonly string[]): unknown =>
    key === undefined ? result : { ...(parent as Template), [key]: put((parent as Template | undefined)?.[key], rest) };
  return put(input, path.split('.').slice(1));
}

export function fill(template: Template, input: unknown, context: object): Template {
  const fillField = ([key, value]: [string, unknown]): [string, unknown] => {
    if (key.endsWith('.$')) return [key.slice(0, -2), evaluate(String(value), input, context)];
    const isNested = typeof value === 'object' && value !== null && !Array.isArray(value);
    return [key, isNested ? fill(value as Template, input, context) : value];
  };
  return Object.fromEntries(Object.entries(template).map(fillField));
}

function evaluate(expression: string, input: unknown, context: object): unknown {
  const [, format, path = expression] = FORMAT.exec(expression) ?? [];
  const value = select(path, input, context);
  return format === undefined ? value : format.replace('{}', () => String(value));
}
