import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { Sources } from '../../server/api.ts';
import { FUNCTIONS, identifier, KEYWORDS } from './dialect.ts';
import { type Draft, requestOf } from './draft.ts';
import { schemaOf } from './schemas.ts';
import { type Mention, mentionsOf } from './tokens.ts';

export interface Scope {
  readonly draft: Draft;
  readonly sources: Sources | undefined;
}

const WORD = /[\p{L}\d_]*/u;
const same = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

/** Offers paths inside quotes, and elsewhere the columns of the tables that the query reads, then tables and SQL's words. */
export async function complete(context: CompletionContext, scope: Scope): Promise<CompletionResult | null> {
  const node = syntaxTree(context.state).resolveInner(context.pos, -1);
  if (/Comment/.test(node.name)) return null;
  if (node.name === 'String') return completePath(context, node.from, scope);

  const word = context.matchBefore(WORD);
  const from = word?.from ?? context.pos;
  const before = context.state.sliceDoc(Math.max(from - 200, 0), from);
  const qualifier = /([\p{L}_][\p{L}\d_]*)\.$/u.exec(before)?.[1];
  if (/^\d/.test(word?.text ?? '') || /(\$|\bas\s+)$/i.test(before)) return null;
  if (!word?.text && !qualifier && !context.explicit) return null;

  const names = [
    ...new Set([...scope.draft.inputs.map(({ name }) => name), ...Object.keys(scope.sources?.inputs ?? {})]),
  ];
  const mentions = mentionsOf(context.state.doc.toString()).filter(({ isFile, name }) => {
    return isFile || names.some((each) => same(each, name));
  });
  const inQuotes = before.endsWith('"');
  const offer = (label: string): Completion => ({ label, apply: inQuotes ? label : identifier(label) });
  const columnsOf = async ({ source, name }: Pick<Mention, 'source' | 'name'>): Promise<Completion[]> => {
    const { columns = [] } = await schemaOf(requestOf(scope.draft, `FROM ${source}`));
    return columns.map((column) => ({
      ...offer(column.name),
      type: 'property',
      detail: `${column.type.toLowerCase()} · ${name}`,
      boost: 2,
    }));
  };
  const stemOf = (path: string): string | undefined => path.split('/').at(-1)?.split('.')[0];
  // SELECT is typed before FROM, and then any input may be meant.
  const tables = qualifier
    ? mentions.filter(({ name, alias }) => same(alias, qualifier) || same(stemOf(name), qualifier))
    : mentions.length > 0
      ? mentions
      : names.map((name) => ({ name, source: identifier(name) }));
  const wantsTable = /\b(from|join)\s+"?$/i.test(before);
  const columns = wantsTable ? [] : (await Promise.all(tables.map(columnsOf))).flat();
  const inCase = (keyword: string): string => (/^\p{Ll}/u.test(word?.text ?? '') ? keyword : keyword.toUpperCase());
  const others: Completion[] = [
    ...names.map((name) => ({ ...offer(name), type: 'class', detail: 'input', boost: 1 })),
    ...KEYWORDS.split(' ').map((keyword) => ({ label: inCase(keyword), type: 'keyword' })),
    ...FUNCTIONS.split(' ').map((label) => ({ label, type: 'function', boost: -1 })),
  ];
  const options = qualifier ? columns : [...columns, ...others];
  // Once a word is whole, Enter should start a new line.
  const isUnfinished = (text: string): boolean =>
    /^[\p{L}\d_]+$/u.test(text) && !options.some(({ label }) => same(label, text));
  if (word?.text && !context.explicit && !isUnfinished(word.text)) return null;
  return context.view?.hasFocus ? { from, options, validFor: isUnfinished } : null;
}

function completePath(context: CompletionContext, quoteAt: number, { sources }: Scope): CompletionResult | null {
  const before = context.state.sliceDoc(Math.max(quoteAt - 40, 0), quoteAt);
  if (!/\b(from|join|describe|summarize|read_\w+\s*\(\s*\[?)\s*$/i.test(before)) return null;
  const options = (sources?.files ?? []).map(({ path }) => ({
    label: path,
    apply: path.replaceAll("'", "''"),
    type: 'text',
  }));
  return { from: quoteAt + 1, options, validFor: /^[^']*$/ };
}
