import { PintailError } from '../errors.ts';
import { foldCase } from '../sql/names.ts';

const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';
const MAX_NAME_BYTES = 255;

/**
 * What Hive escapes, what Windows forbids, and `+`, which some readers take for a space. Other letters stay as they
 * are, since Hive and Spark undo an escape as one character and not as a byte of UTF-8.
 */
const UNSAFE = /(?=\p{ASCII})\p{Cc}|["#%'*+/:<=>?[\\\]^{|}]|[. ]$/gu;

/** Readers do not undo escapes in a column's name, and skip folders that start with a dot or an underscore. */
export function isHiveName(column: string): boolean {
  return column.search(UNSAFE) < 0 && !/^[._]/.test(column);
}

/** The column's name is in lower case, or `MSCK REPAIR TABLE` would not find the folder. */
export function hiveFolder(column: string, value: string | null): string {
  const folder = `${foldCase(column)}=${value === null ? NULL_FOLDER : escapeValue(value)}`;
  if (Buffer.byteLength(folder) <= MAX_NAME_BYTES) return folder;
  throw new PintailError(
    `Column "${column}": "${value?.slice(0, 40)}..." is too long for a folder's name (${MAX_NAME_BYTES} bytes). ` +
      'Partition by a column with shorter values.',
  );
}

function escapeValue(value: string): string {
  const readsAsNull = value === NULL_FOLDER || value.toUpperCase() === 'NULL';
  return value.replace(readsAsNull ? /^./ : UNSAFE, (character) => {
    return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  });
}
