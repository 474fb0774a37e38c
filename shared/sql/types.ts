import type { Column } from './column.ts';
import { quoteName } from './quote.ts';

/** The type of a bare NULL, which takes on any other. */
export const NULL_TYPE = '"NULL"';

export interface Member {
  /** Undefined in the unnamed struct that `(a, b)` makes. */
  readonly name: string | undefined;
  readonly type: TypeTree;
}

export type TypeTree =
  | { readonly kind: 'leaf'; readonly sql: string }
  | { readonly kind: 'list'; readonly item: TypeTree; readonly size: string }
  | { readonly kind: 'STRUCT' | 'UNION' | 'MAP'; readonly members: readonly Member[] };

const TOKEN = /"(?:[^"]|"")*"|'(?:[^']|'')*'|\[\d*\]|[(),]|[^\s"'(),[]+/g;

/** Takes apart a type as `DESCRIBE` spells it. */
export function parseType(sql: string): TypeTree {
  const tokens: string[] = sql.match(TOKEN) ?? [];
  const isWord = (token: string | undefined): boolean => token !== undefined && !/^[(),[]/.test(token);

  const member = (): Member => {
    const named = isWord(tokens[1]) && tokens[1] !== 'WITH';
    const name = named ? tokens.shift()?.replace(/^"|"$/g, '').replaceAll('""', '"') : undefined;
    return { name, type: type() };
  };
  const base = (): TypeTree => {
    let word = tokens.shift() ?? '';
    if (word === 'STRUCT' || word === 'UNION' || word === 'MAP') {
      const members: Member[] = [];
      while (tokens.length > 0 && tokens.shift() !== ')') members.push(member());
      return { kind: word, members };
    }
    while (isWord(tokens[0])) word += ` ${tokens.shift()}`;
    if (tokens[0] === '(') word += tokens.splice(0, tokens.indexOf(')') + 1).join('');
    return { kind: 'leaf', sql: word };
  };
  const type = (): TypeTree => {
    let tree = base();
    while (tokens[0]?.startsWith('[')) tree = { kind: 'list', item: tree, size: tokens.shift()?.slice(1, -1) ?? '' };
    return tree;
  };
  return type();
}

export function printType(type: TypeTree): string {
  if (type.kind === 'leaf') return type.sql;
  if (type.kind === 'list') return `${printType(type.item)}[${type.size}]`;
  const members = type.members.map(
    ({ name, type }) => (name === undefined ? '' : `${quoteName(name)} `) + printType(type),
  );
  return `${type.kind}(${members.join(', ')})`;
}

/** Whether the type, or any within it, passes `test`. */
export function hasType(type: TypeTree, test: (part: TypeTree) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === 'leaf') return false;
  return type.kind === 'list' ? hasType(type.item, test) : type.members.some((member) => hasType(member.type, test));
}

/** What `(a, b)` makes. No cast can name its type. */
export function isUnnamedStruct(type: TypeTree): boolean {
  return type.kind === 'STRUCT' && type.members[0]?.name === undefined;
}

/**
 * Whether values that compare equal are the very same value. `'1 month'` equals `'30 days'`, `0.0` equals `-0.0`, and
 * `'a'` may equal `'A'`, yet an expression can tell each pair apart.
 */
export function equalMeansSame({ type, collation }: Omit<Column, 'name'>): boolean {
  const isLoose = (part: TypeTree): boolean =>
    part.kind === 'leaf' && ['INTERVAL', 'DOUBLE', 'FLOAT', 'TIME WITH TIME ZONE', 'VARIANT'].includes(part.sql);
  return !collation && !hasType(parseType(type), isLoose);
}

export function isNumber(type: string): boolean {
  return isInteger(type) || type === 'DOUBLE' || type === 'FLOAT' || decimalScale(type) !== undefined;
}

export function isInteger(type: string): boolean {
  return /^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/.test(type);
}

/** The scale of a DECIMAL, and undefined for any other type. */
export function decimalScale(type: string): number | undefined {
  const match = /^DECIMAL\(\d+,(\d+)\)$/.exec(type);
  return match ? Number(match[1]) : undefined;
}
