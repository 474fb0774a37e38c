import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { foldCase } from '../../sql/names.ts';
import { quoteName } from '../../sql/quote.ts';
import { MAX_COLUMNS } from '../limits.ts';
import { inferType } from './infer-type.ts';
import { headerKey } from './names.ts';
import { type Member, membersOf, TEXT, UNKNOWN } from './shape.ts';

export interface InputColumn extends Member {
  readonly type: string;
  readonly origin: 'file' | 'folder' | 'filename';
  /** The type was given, so a value that breaks it is a bad row and no reason to widen. */
  readonly declared: boolean;
}

/** The input's schema, from what its files have shown and what its options declare. */
export function columnsOf(reader: Reader): InputColumn[] {
  const { columns, types = [], allText, filename } = reader.options;
  const found = new Map<string, Member & Pick<InputColumn, 'origin'>>();
  const add = (member: Member, origin: InputColumn['origin']): void => {
    if (!found.has(foldCase(member.name))) found.set(foldCase(member.name), { ...member, origin });
  };
  // Only a catalog gives folders a type. Its partition values count, whatever the files hold.
  const catalogued = new Set(reader.folders.flatMap(({ key, shape }) => (shape.kind === 'typed' ? foldCase(key) : [])));
  for (const member of membersOf(reader.fields)) if (!catalogued.has(foldCase(member.name))) add(member, 'file');
  for (const member of membersOf(reader.folders)) add(member, 'folder');
  if (filename !== undefined) {
    if (found.has(foldCase(filename))) {
      throw new PintailError(
        `Input "${reader.input}" already has a column "${filename}". Give the option filename another name.`,
      );
    }
    add({ name: filename, keys: [], shape: TEXT }, 'filename');
  }

  // Columns that name the fields of a headerless file say nothing about its folders.
  const positional = reader.layout?.header === false || reader.format === 'text' || catalogued.size > 0;
  const listed = new Set(columns?.map(({ name }) => headerKey(name)));
  const extra = [...found].filter(([, { name, origin }]) => {
    return !listed.has(headerKey(name)) && (!columns || origin === 'filename' || (origin === 'folder' && positional));
  });
  const similar = new Map([...found.values()].map((member) => [headerKey(member.name), member]));
  const members = [
    ...(columns ?? []).map(({ name }) => {
      const member = found.get(foldCase(name)) ?? similar.get(headerKey(name));
      return { keys: [name], shape: UNKNOWN, origin: 'file' as const, ...member, name };
    }),
    ...extra.map(([, member]) => member),
  ];
  if (members.length > MAX_COLUMNS) {
    throw new PintailError(
      `Input "${reader.input}" has more than ${MAX_COLUMNS.toLocaleString('en-US')} columns, which is the limit.`,
    );
  }

  const declarations = new Map([...(columns ?? []), ...types].map(({ name, type }) => [headerKey(name), type]));
  return members.map((member) => {
    const type =
      declarations.get(headerKey(member.name)) ?? (allText || reader.format === 'text' ? 'VARCHAR' : undefined);
    return { ...member, declared: type !== undefined, type: type ?? typeOf(readerOf(reader, member), member.shape) };
  });
}

/** Folder names are read as plain text, whatever the files hold. */
export function readerOf(reader: Reader, { origin }: Pick<InputColumn, 'origin'>): Reader {
  return origin === 'file' ? reader : { ...reader, format: 'text', options: {}, decimal: '.', layout: undefined };
}

export function typeOf(reader: Reader, shape: Shape): string {
  switch (shape.kind) {
    case 'unknown':
      return 'VARCHAR';
    case 'typed':
      return shape.type;
    case 'value':
      return inferType(reader, shape).candidate?.type ?? 'VARCHAR';
    case 'list':
      return `${typeOf(reader, shape.item)}[]`;
    case 'map':
      return `MAP(VARCHAR, ${typeOf(reader, shape.item)})`;
    case 'struct': {
      const fields = membersOf(shape.fields).map(({ name, shape }) => `${quoteName(name)} ${typeOf(reader, shape)}`);
      return fields.length === 0 ? 'MAP(VARCHAR, VARCHAR)' : `STRUCT(${fields.join(', ')})`;
    }
  }
}

/** Text that the column will stay, whatever else turns up. */
export function isText(reader: Reader, column: InputColumn): boolean {
  if (column.declared) return column.type === 'VARCHAR';
  return column.shape.kind === 'value' && inferType(reader, column.shape).candidate === undefined;
}
