import type { Reader } from '../protocol/reader.ts';

/** The flag that sets a reader option, quoted for a shell, for an error to suggest. */
export function optionHint(reader: Pick<Reader, 'input'>, key: string, value: string): string {
  const setting = `${reader.input}.${key}=${value}`;
  return `--option ${/^[\p{L}\p{N}_.,:=%/-]+$/u.test(setting) ? setting : `'${setting.replaceAll("'", `'\\''`)}'`}`;
}
