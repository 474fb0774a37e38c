/** Inputs' paths and globs, compared segment by segment with no listing. */
import picomatch from 'picomatch';

export const GLOB_CHARACTER = /[*?[{]/;

/** A pattern takes in the files that it matches and everything below the folders that it matches. */
export function reaches(pattern: readonly string[], folder: readonly string[], format: string): boolean {
  for (const [index, name] of folder.entries()) {
    const part = pattern[index];
    if (part === undefined) return true;
    if (part === '**') {
      // `data/**/*.csv` never reads the Parquet files of `data/out`.
      const ending = /\*\.([\w.]+)$/.exec(pattern.at(-1) ?? '')?.[1];
      return ending === undefined || ending === format;
    }
    if (!matches(part, name)) return false;
  }
  return true;
}

export function matches(part: string, name: string): boolean {
  if (part === name) return true;
  return GLOB_CHARACTER.test(part) && picomatch.isMatch(name, part.replace(/[()!+@|]/g, '\\$&'), { dot: true });
}

export function segments(uri: string): string[] {
  return uri.split(/\/+/).filter(Boolean);
}
