import { z } from 'zod';
import { UsageError } from '../errors.ts';
import type { SourceSpec } from '../job/source-spec.ts';
import type { Declaration, Options } from '../protocol/reader.ts';
import { foldCase } from '../sql/names.ts';
import { canonicalEncoding } from './bytes/decode.ts';
import { MAX_COLUMNS } from './limits.ts';

const NAMED_CHARACTERS: Readonly<Record<string, string>> = {
  '\\t': '\t',
  tab: '\t',
  comma: ',',
  semicolon: ';',
  bar: '|',
  pipe: '|',
  space: ' ',
  backslash: '\\',
  'ctrl-a': '\x01',
  '^a': '\x01',
  none: '',
};

/** `\001`, `\x01` and `\u0001`, as Hive, Python and Java write a control character. */
export function decodeEscapes(text: string): string {
  return text.replace(/\\(?:([0-7]{1,3})|x([\da-f]{2})|u([\da-f]{4}))/gi, (_, octal, byte, unit) =>
    String.fromCharCode(octal ? Number.parseInt(octal, 8) : Number.parseInt(byte ?? unit, 16)),
  );
}

/** Java's `\p{Alpha}` and `\Q` would compile here too, and mean something else. */
function isPattern(text: string): boolean {
  try {
    return !/\\[pPQAzZhHR]/.test(new RegExp(text).source.replaceAll('\\\\', ''));
  } catch {
    return false;
  }
}

const flag = z.union([z.boolean(), z.stringbool()], 'must be true or false');
const characters = z
  .union([z.string(), z.number().transform(String)])
  .transform((text) => NAMED_CHARACTERS[foldCase(text)] ?? decodeEscapes(text))
  .refine((text) => !/[\r\n]/.test(text), 'cannot be a line break');
const character = characters.refine((text) => Buffer.byteLength(text) <= 1, 'must be one ASCII character, or none');

const declarations = z
  .preprocess(
    (value) => (typeof value === 'string' ? readDeclarations(value) : value),
    z.union(
      [
        z.array(z.string().transform((name): Declaration => ({ name }))),
        z.array(z.strictObject({ name: z.string(), type: z.string().optional() })),
        z
          .record(z.string(), z.string())
          .transform((all) => Object.entries(all).map(([name, type]) => ({ name, type }))),
      ],
      'must be like a,b or a:int,b:text',
    ),
  )
  .transform((all): readonly Declaration[] => all)
  .refine((all) => all.every(({ name }) => name !== ''), 'has a column with no name')
  .refine((all) => all.length <= MAX_COLUMNS, `has more than ${MAX_COLUMNS} columns`)
  .refine((all) => new Set(all.map(({ name }) => foldCase(name))).size === all.length, 'names a column twice');

const optionsSchema = z
  .object({
    format: z.enum(
      ['csv', 'json', 'jsonl', 'parquet', 'text', 'hive'],
      'must be csv, json, jsonl, parquet, text or hive',
    ),
    delimiter: characters.refine((text) => text !== '' && !text.includes('"'), 'cannot be empty or a quote'),
    pattern: z.string().min(1).refine(isPattern, 'is not a regular expression as JavaScript writes them'),
    nestedDelimiters: characters,
    header: flag,
    encoding: z
      .string()
      .refine(canonicalEncoding, 'is not an encoding such as utf-8, utf-16, windows-1252, gbk or shift_jis')
      .transform(canonicalEncoding),
    null: z.union([z.array(z.coerce.string()), z.coerce.string().transform((text) => text.split(','))]),
    columns: declarations.refine((all) => all.length > 0, 'names no column'),
    types: declarations.refine((all) => all.every(({ type }) => type), 'must be like a:int,b:text'),
    allText: flag,
    badRows: z.enum(['fail', 'skip'], 'must be fail or skip'),
    quote: character,
    escape: character,
    skip: z.coerce.number('must be a number of lines').int().min(0).max(100_000),
    comment: character,
    trim: flag,
    blankRows: z.enum(['skip', 'keep'], 'must be skip or keep'),
    repeatedHeaders: z.enum(['skip', 'keep'], 'must be skip or keep'),
    padRows: flag,
    looseHeader: flag,
    decimal: z.preprocess(
      (mark) => (mark === 'comma' ? ',' : mark === 'point' ? '.' : mark),
      z.enum(['.', ','], 'must be point or comma'),
    ),
    dateFormat: z.string().regex(/^(dmy|mdy)$|%/, 'must be dmy, mdy or a format such as %Y%m%d'),
    filename: z.union([flag.transform((on) => (on ? 'filename' : undefined)), z.string().min(1)]),
    file: z.string().min(1),
    hive: flag,
    unsigned: flag,
    version: z.union(
      [z.string().min(1), z.int().transform(String)],
      'must be a version, or as text a snapshot id, branch or tag',
    ),
  })
  .partial();

export function parseOptions({ name, options }: SourceSpec): Options {
  const known = Object.keys(optionsSchema.shape);
  const unknown = Object.keys(options).find((key) => !known.includes(key) && options[key] !== undefined);
  if (unknown !== undefined) {
    throw new UsageError(`Input "${name}" has no option "${unknown}". The options are ${known.join(', ')}.`);
  }
  const parsed = optionsSchema.safeParse(options);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path: [key = ''], message }) => {
    return `Option ${name}.${String(key)}=${JSON.stringify(options[String(key)])}: ${message}.`;
  });
  throw new UsageError(problems.join('\n'));
}

/** Reads `a,b:decimal(5,2)`, or the same as JSON, which allows any name. */
function readDeclarations(text: string): unknown {
  if (/^\s*[[{]/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  }
  const items = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => {
    const colon = item.lastIndexOf(':');
    return colon < 0
      ? { name: item.trim() }
      : { name: item.slice(0, colon).trim(), type: item.slice(colon + 1).trim() };
  });
}
