import { PintailError } from '../../../errors.ts';
import type { RowDeletes } from '../../../protocol/table.ts';
import type { VectorFile } from '../table.ts';
import { uuidText } from '../types.ts';
import type { DeletionVector } from './actions.ts';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;
/** A stored vector has its length before it, and its checksum after. */
const FRAME_BYTES = 8;

/** With a file's path, this tells which `add` a `remove` undoes. */
export function vectorId(vector: DeletionVector | null | undefined): string | undefined {
  return vector ? `${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : undefined;
}

/** `locate` finds the file at a path as the log writes it. */
export function deletesOf(uri: string, vector: DeletionVector, locate: (path: string) => VectorFile): RowDeletes {
  const { storageType, pathOrInlineDv: text, offset, sizeInBytes } = vector;
  const refuse = (why: string): never => {
    throw new PintailError(`The deletion vector of ${uri} cannot be read: ${why}.`);
  };
  const decode = (encoded: string): Buffer => decodeZ85(encoded) ?? refuse('it is not written in Z85');
  // The file's first byte is its version.
  const stored = (path: string): RowDeletes => ({
    kind: 'vector',
    ...locate(path),
    offset: offset || 1,
    length: sizeInBytes + FRAME_BYTES,
  });
  if (storageType === 'i') return { kind: 'inline vector', base64: decode(text).toString('base64', 0, sizeInBytes) };
  if (storageType === 'p') return stored(text);
  if (storageType !== 'u') return refuse(`its storage type "${storageType}" is unknown`);
  const folder = text.slice(0, -UUID_CHARACTERS);
  const uuid = uuidText(decode(text.slice(-UUID_CHARACTERS)));
  return stored(`${folder && `${encodeURI(folder)}/`}deletion_vector_${uuid}.bin`);
}

function decodeZ85(text: string): Buffer | undefined {
  if (text.length % 5 !== 0) return undefined;
  const bytes = Buffer.alloc((text.length / 5) * 4);
  for (let group = 0; group < text.length / 5; group++) {
    const digits = [...text.slice(group * 5, group * 5 + 5)].map((character) => Z85.indexOf(character));
    const value = digits.reduce((sum, digit) => sum * Z85.length + digit, 0);
    if (digits.includes(-1) || value >= 2 ** 32) return undefined;
    bytes.writeUInt32BE(value, group * 4);
  }
  return bytes;
}
